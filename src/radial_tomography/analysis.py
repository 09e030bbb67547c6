"""Image to result: the one place where imaging and inference meet."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from .cautions import cautions
from .errors import InputError
from .files import plain, sha256
from .imaging.picture import Picture
from .imaging.read import from_array, read_picture
from .imaging.trace import trace
from .inference.paper_test import diffusion_constant
from .inference.profile import radial_profile
from .inference.speeds import speed_test
from .inference.verdict import Inference, Reason, infer
from .result import Chirality, CycleEpisode, Evidence, Flow, Result, Wander
from .settings import Settings
from .version import __version__

Source = str | os.PathLike[str]


def analyze(
    image: Source | Sequence[Source] | np.ndarray, settings: Settings | None = None
) -> Result:
    """Trace one colony and test its game for a dominance cycle.

    `image` is a file, a list of files with one channel each, or an array of shape
    (rows, columns) or (rows, columns, channels). An image that cannot support the test gives
    the verdict `abstain`; a file or setting that cannot be used raises `InputError`.
    """
    settings = settings or Settings()
    if not isinstance(settings, Settings):
        raise InputError(f"settings: must be Settings(...), but is a {type(settings).__name__}")
    if isinstance(image, np.ndarray):
        picture = from_array(image, settings)
        inputs = [
            {"name": None, "sha256": hashlib.sha256(np.ascontiguousarray(image).data).hexdigest()}
        ]
    else:
        try:
            paths = (
                [Path(image)] if isinstance(image, str | os.PathLike) else list(map(Path, image))
            )
        except TypeError:
            raise InputError(
                "image: must be a path, a list of paths, or one NumPy array with its channels last"
            ) from None
        picture = read_picture(paths, settings)
        inputs = [{"name": str(path), "sha256": sha256(path)} for path in paths]
    height, width = picture.pixels.shape[:2]
    if settings.crop and (settings.crop[2] > width or settings.crop[3] > height):
        raise InputError(f"crop: reaches outside the image, which is {width} × {height} pixels")
    provenance = {
        "inputs": inputs,
        "size": [width, height],
        "settings": plain(settings),
        "versions": {
            "radial_tomography": __version__,
            "numpy": np.__version__,
            "scipy": scipy.__version__,
            "opencv": cv2.__version__,
        },
    }
    # The matrices are small: more threads would only slow them and change the last digits.
    with threadpool_limits(1, "blas"):
        return _analyze(picture, settings, provenance)


def _analyze(picture: Picture, settings: Settings, provenance: dict[str, Any]) -> Result:
    tracing = trace(picture, settings)
    failure = Reason(tracing.failure.code, tracing.failure.message) if tracing.failure else None
    result = Result(
        verdict="abstain",
        reason=failure,
        center=tuple(tracing.frame.center.tolist()) if tracing.frame else None,
        annulus=tracing.annulus,
        strains=tracing.classified.strains if tracing.classified else (),
        inoculum_radius=tracing.inoculum,
        pixel_size=picture.pixel_size,
        warnings=tuple(Reason("planes_chosen", note) for note in picture.notes),
        provenance=provenance
        | {"named_by_file": bool(tracing.classified and tracing.classified.named_by_file)},
        _evidence=Evidence(picture, tracing, None, None),
    )
    if not tracing.boundaries:
        return result
    inference = infer(
        tracing.boundaries,
        strains=len(result.strains),
        uncertainty=tracing.uncertainty,
        chirality=settings.chirality,
        alpha=settings.alpha,
        margin=settings.margin,
    )
    profile = radial_profile(tracing.boundaries, inference.model)
    result = replace(
        _with_flows(result, inference),
        warnings=(*result.warnings, *cautions(picture, tracing, inference, settings)),
        _evidence=Evidence(picture, tracing, inference, profile),
    )
    return result if failure else _with_verdict(result, inference)


def _with_flows(result: Result, inference: Inference) -> Result:
    model, fit, names = inference.model, inference.flows, [s.name for s in result.strains]
    contacts, twist = np.abs(model.graph.orientation).sum(axis=0), model.chirality()
    flows = zip(fit.pairs.edges, fit.flow.tolist(), fit.se.tolist(), contacts, strict=True)
    return replace(
        result,
        flows=tuple(Flow(names[i], names[j], q, se, int(n)) for (i, j), q, se, n in flows),
        chirality=Chirality(*twist) if twist else None,
        lack_of_fit=model.lack_of_fit,
        error_df=float(fit.error_df),
        wandering=Wander(
            model.wandering.amplitude, model.wandering.hurst, diffusion_constant(model.steps)
        ),
    )


def _with_verdict(result: Result, inference: Inference) -> Result:
    names = [strain.name for strain in result.strains]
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
