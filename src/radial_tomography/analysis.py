"""Image to result: the one place where imaging and inference meet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import cv2
import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from .errors import InputError, Untraceable
from .imaging.check.cautions import cautions, dish_cautions, other_colonies
from .imaging.dish.colonies import Dish
from .imaging.dish.single import box_of
from .imaging.picture import Picture
from .imaging.pointed import pointed
from .imaging.strains.marks import BAD_HINT
from .imaging.subject import trace
from .imaging.trace.geometry import Strip
from .imaging.tracing import Tracing
from .inference.boundaries import Shares
from .inference.causes import fronts
from .inference.outcomes import Outcome
from .inference.paper_test import diffusion_constant
from .inference.profile import radial_profile
from .inference.ranking import p_values, ranking
from .inference.speeds import log_ratio_of, speed_test
from .inference.verdict import Inference, Reason, infer
from .io.files import plain
from .io.hints import (
    HintsFile,
    check_fit,
    find_hints,
    hints_sentence,
    not_overridden,
    read_hints,
    with_hints,
)
from .io.read import Opened, Source, open_image
from .io.version import __version__
from .records.adapter import flows_by_radius, internals, pixels_of, rim_of, rings_of, walls_of
from .records.provenance import InputFile, Provenance
from .result import (
    Chirality,
    Colony,
    CycleEpisode,
    Flow,
    Line,
    Repaint,
    Result,
    Share,
    Wander,
)
from .settings import Settings


def analyze(
    image: Source | Sequence[Source] | np.ndarray, settings: Settings | None = None
) -> Result:
    """Trace a colony, a front or each colony of a plate, and test for a dominance cycle.

    `image` is a file, a list of files with one channel each, or an array of shape
    (rows, columns) or (rows, columns, channels). An image that cannot support the test gives
    the verdict `abstain`; a file or setting that cannot be used raises `InputError`.
    A hints file beside the image is used, unless `settings.hints` says otherwise.
    """
    settings = settings or Settings()
    if not isinstance(settings, Settings):
        raise InputError(f"settings: must be Settings(...), but is a {type(settings).__name__}")
    opened = open_image(image, settings)
    path = find_hints(opened.paths, settings)
    return analyze_opened(opened, settings, read_hints(path) if path else None)


def analyze_opened(opened: Opened, settings: Settings, hints: HintsFile | None) -> Result:
    """`analyze`, for an image that is in memory and may be corrected again."""
    height, width = opened.picture.pixels.shape[:2]
    if settings.crop and (settings.crop[2] > width or settings.crop[3] > height):
        raise InputError(f"crop: reaches outside the image, which is {width} × {height} pixels")
    provenance: Provenance = {
        "inputs": cast(list[InputFile], opened.inputs),
        "size": [width, height],
        "settings": plain(settings),
        "hints": None,
        "versions": {
            "radial_tomography": __version__,
            "numpy": np.__version__,
            "scipy": scipy.__version__,
            "opencv": cv2.__version__,
        },
        "named_by_file": False,
    }
    if hints is None:
        return _of_picture(opened.picture, settings, provenance)
    used = not_overridden(hints.hints, settings)
    provenance["hints"] = {"name": hints.name, "sha256": hints.sha256, "used": used.content()}
    try:
        check_fit(hints.hints, width, height)
        picture = pointed(opened.picture, used.strains, used.exclude)
        picture = replace(picture, pointing=hints_sentence(hints, used))
        return _of_picture(picture, with_hints(settings, used), provenance)
    except InputError as error:
        field = re.split(r"\W", str(error))[0]
        if field != "size" and field not in hints.hints.content():
            raise
        overridden = field in ("center", "annulus", "line") and field not in used.content()
        raise (error if overridden else InputError(f"{hints.name}: {error}")) from None


def _of_picture(picture: Picture, settings: Settings, provenance: Provenance) -> Result:
    # The matrices are small: more threads would only slow them and change the last digits.
    with threadpool_limits(1, "blas"):
        try:
            found = trace(picture, settings)
        except Untraceable as failure:
            found = Tracing(failure=failure)
        if isinstance(found, Dish):
            return _of_dish(picture, found, settings, provenance)
        if found.failure and found.failure.code == BAD_HINT:
            raise InputError(found.failure.message)
        return _of_tracing(picture, found, settings, provenance)


def _of_dish(picture: Picture, dish: Dish, settings: Settings, provenance: Provenance) -> Result:
    colonies = []
    for number, member in enumerate(dish.members, 1):
        disc, tally, own = member.disc, member.tally, provenance | {"colony": number}
        result, folder = None, None
        if member.tracing:
            result, folder = (
                _of_tracing(picture, member.tracing, settings, own),
                f"colony_{number:03}",
            )
            box = box_of(disc, (0, 0, picture.pixels.shape[1], picture.pixels.shape[0]))
            result = replace(result, pixels=replace(internals(result), box=box))
        counts = (
            tuple(tally.fraction.astype(float).round(4).tolist()),
            tuple(tally.sectors.tolist()),
        )
        place = round(disc.x, 1), round(disc.y, 1), round(disc.radius, 1)
        colonies.append(Colony(number, *place, *counts, folder, result))
    traced = sum(bool(colony.result and colony.result.flows) for colony in colonies)
    advice = "None of them gave flows, so there is no verdict on cycles."
    if traced:
        advice = f"{traced} of them gave flows; to join those, run rit pool on this folder."
    blank = _of_tracing(picture, Tracing(), settings, provenance)
    return replace(
        blank,
        reason=Reason("several_colonies", f"The picture holds {len(colonies)} colonies. {advice}"),
        strains=dish.strains,
        colonies=tuple(colonies),
        warnings=(*blank.warnings, *dish_cautions(dish)),
        provenance=provenance | {"named_by_file": dish.named_by_file},
        pixels=pixels_of(picture, Tracing(), dish),
    )


def _of_tracing(
    picture: Picture, tracing: Tracing, settings: Settings, provenance: Provenance
) -> Result:
    failure = Reason(tracing.failure.code, tracing.failure.message) if tracing.failure else None
    straight = settings.straight or isinstance(tracing.frame, Strip)
    straight |= failure is not None and failure.code == "direction_unknown"
    result = Result(
        verdict="abstain",
        reason=failure,
        geometry="linear" if straight else "radial",
        center=tuple(tracing.frame.center.tolist()) if tracing.frame and not straight else None,
        annulus=None if straight else tracing.annulus,
        line=_line(tracing),
        strains=tracing.mixture.strains if tracing.mixture else (),
        inoculum_radius=None if straight else tracing.inoculum,
        pixel_size=picture.pixel_size,
        repaint=Repaint(tracing.match.explained, tracing.match.left_out) if tracing.match else None,
        warnings=(
            *[Reason("hints_used", picture.pointing)] * bool(picture.pointing),
            *(Reason("planes_chosen", note) for note in picture.notes),
            *(Reason("file_layout", caveat) for caveat in picture.caveats),
            *other_colonies(tracing),
        ),
        provenance=provenance
        | {"named_by_file": bool(tracing.mixture and tracing.mixture.named_by_file)},
        rings=rings_of(tracing),
        pixels=pixels_of(picture, tracing),
    )
    if not (tracing.boundaries and tracing.shares):
        return result
    inference = infer(
        tracing.boundaries,
        strains=len(result.strains),
        uncertainty=tracing.uncertainty,
        shares=tracing.shares,
        chirality=settings.chirality,
        alpha=settings.alpha,
        margin=settings.margin,
    )
    profile = radial_profile(tracing.boundaries, inference.model)
    result = replace(
        _with_flows(result, inference),
        fronts=fronts(
            tracing.rim,
            inference.flows,
            inference.model.wandering,
            result.names,
            twisted=inference.model.chirality() is None,
            alpha=settings.alpha,
        ),
        shares=_shares(tracing.shares, result),
        warnings=(*result.warnings, *cautions(picture, tracing, inference, settings)),
        outcomes=_outcomes(inference, result.names, settings.alpha),
        boundaries=walls_of(tracing, profile),
        flows_by_radius=flows_by_radius(profile),
        rim=rim_of(tracing, inference),
        pixels=replace(internals(result), inference=inference, profile=profile),
    )
    return result if failure else _with_verdict(result, inference)


def _outcomes(inference: Inference, names: Sequence[str], alpha: float) -> tuple[Outcome, ...]:
    if inference.model.chirality() is None:
        return ()
    fit = inference.flows
    adjusted = (p_values(fit) * len(fit.flow)).tolist()
    ordered = (
        pair[:: 1 if q > 0 else -1] for pair, q in zip(fit.pairs.edges, fit.flow, strict=True)
    )
    return tuple(
        Outcome(names[winner], names[loser], "boundaries", p)
        for (winner, loser), p in zip(ordered, adjusted, strict=True)
        if p <= alpha
    )


def _line(tracing: Tracing) -> Line | None:
    strip = tracing.frame
    if not isinstance(strip, Strip):
        return None
    ends = strip.center + np.outer([-0.5, 0.5], strip.headings(np.zeros(1))[1]) * strip.length
    heading = float(np.degrees(strip.heading) % 360)
    return Line(tuple(ends.ravel().tolist()), heading, strip.sides, tracing.annulus)


def _shares(shares: Shares, result: Result) -> tuple[Share, ...]:
    rings = np.flatnonzero(np.isfinite(shares.fraction).all(axis=1))
    ends = shares.fraction[rings[[0, -1]]].clip(0, 1).T.tolist()
    return tuple(Share(strain.name, *own) for strain, own in zip(result.strains, ends, strict=True))


def _with_flows(result: Result, inference: Inference) -> Result:
    model, fit, names = inference.model, inference.flows, result.names
    contacts, twist = np.abs(model.graph.orientation).sum(axis=0), model.chirality()
    extra = inference.correction
    assert extra
    columns = extra.systematic, extra.exposure, extra.from_shares, extra.from_shares_se
    more = np.column_stack([*columns, np.exp(log_ratio_of(fit.flow))]).tolist()
    flows = zip(fit.pairs.edges, fit.flow.tolist(), fit.se.tolist(), contacts, more, strict=True)
    return replace(
        result,
        flows=tuple(Flow(names[i], names[j], q, se, int(n), *m) for (i, j), q, se, n, m in flows),
        ranking=ranking(fit, fit.covariance, names),
        chirality=Chirality(*twist) if twist else None,
        lack_of_fit=model.lack_of_fit,
        error_df=float(fit.error_df),
        wandering=Wander(
            model.wandering.amplitude, model.wandering.hurst, diffusion_constant(model.steps)
        ),
    )


def _with_verdict(result: Result, inference: Inference) -> Result:
    names = result.names
    return replace(
        result,
        verdict=inference.verdict,
        reason=inference.reason,
        paper_test=inference.paper_test,
        scalar_test=inference.scalar_test,
        speed_test=speed_test(inference.flows) if inference.scalar_test else None,
        episodes=tuple(
            CycleEpisode(
                e.inner,
                e.outer,
                tuple(names[k] for k in e.cycle.strains),
                e.cycle.strength,
                e.cycle.p_value,
            )
            for e in inference.episodes
        ),
        cycle_test=inference.cycle_test,
    )
