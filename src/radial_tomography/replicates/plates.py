"""A replicate plate, and the matching of strains between plates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..errors import InputError
from ..imaging.strains.names import name_strains
from ..imaging.strains.shades import SAME_STRAIN, shade_distance
from ..inference.causes import Front
from ..result import FORMAT
from .copies import Fingerprint


@dataclass(frozen=True)
class Replicate:
    """One plate's flows by pair of names. Strains in `colors` were named by their colour alone."""

    name: str
    flows: dict[tuple[str, str], float]
    colors: dict[str, Sequence[int]]
    source: str | None = None  # the image or the table's rows that it comes from
    excluded: str | None = None  # why the plate cannot be used
    disc: tuple[float, ...] = (0.0, 0.0, np.inf)  # (x, y, radius) of the colony in its image
    systematic: dict[tuple[str, str], float] = field(default_factory=dict)
    exposure: dict[tuple[str, str], float] = field(default_factory=dict)
    start: dict[str, float] = field(default_factory=dict)  # each strain's share
    untraced: str | None = None  # the code of the abstention of an image that gave no flows
    older: bool = False  # a result from before flows had a systematic bound
    condition: str | None = None
    dyes: dict[str, str] = field(default_factory=dict)  # by strain
    named_colors: dict[str, Sequence[int]] = field(default_factory=dict)  # of --palette's strains
    aliases: dict[str, str] = field(default_factory=dict)  # present names, by those of its result
    walls: Fingerprint | None = None
    straight: bool = False
    sample: str | None = None  # the name of its dish, if it is one of several colonies
    fronts: dict[tuple[str, str], Front] = field(default_factory=dict)

    def renamed(self, names: Mapping[str, str]) -> "Replicate":
        """The same plate, with some strains under other names."""

        def new(key: Any) -> Any:
            return tuple(map(new, key)) if isinstance(key, tuple) else names.get(key, key)

        keyed = "flows", "colors", "systematic", "exposure", "start", "dyes", "named_colors"
        changes: dict[str, Any] = {
            part: {new(key): value for key, value in getattr(self, part).items()}
            for part in (*keyed, "fronts")
        }
        return replace(self, aliases=dict(names), **changes)


def _disc(result: Any) -> tuple[float, ...]:
    if line := result.get("line"):
        middle = np.reshape(line["ends"], (2, 2)).mean(axis=0).tolist()
        return *middle, (line["traced"] or (0, np.inf))[1]
    return *(result["center"] or (0, 0)), (result["annulus"] or (0, np.inf))[1]


def _front(stored: Mapping[str, Any]) -> Front:
    return Front(**{own.name: stored[own.name] for own in fields(Front) if own.name in stored})


def from_result(name: str, result: Any) -> Replicate:
    """The plate of the content of a `result.json`."""
    try:
        if result["format"] > FORMAT:
            raise InputError(f"{name}: written by a newer version; upgrade radial-tomography")
        settings = result["provenance"]["settings"]
        named = {entry.rpartition("=")[0].strip() for entry in settings["palette"] or ()}
        named |= set((result["provenance"].get("hints") or {}).get("used", {}).get("strains", ()))
        by_color = not result["provenance"]["named_by_file"]
        flows = {(flow["i"], flow["j"]): float(flow["q"]) for flow in result["flows"]}
        excluded = None
        if result["verdict"] == "abstain" and result["reason"]["code"] not in (
            "no_cycle_in_contacts",
            "annulus_too_short",
        ):
            excluded = result["reason"]["message"]
        elif not flows or result["chirality"] is None:
            excluded = "It has no flows that are free of twist; analyse it again with --chirality."
        bounded = [flow for flow in result["flows"] if "systematic" in flow]
        return Replicate(
            name,
            flows,
            {s["name"]: s["rgb"] for s in result["strains"] if by_color and s["name"] not in named},
            repr(
                [
                    sorted(entry["sha256"] for entry in result["provenance"]["inputs"]),
                    settings["series"] or 0,
                ]
            ),
            excluded,
            _disc(result),
            {(flow["i"], flow["j"]): float(flow["systematic"]) for flow in bounded},
            {(flow["i"], flow["j"]): float(flow["exposure"]) for flow in bounded},
            {share["strain"]: float(share["start"]) for share in result.get("shares", ())},
            untraced=None if flows else result["reason"]["code"],
            straight=result.get("geometry") == "linear",
            fronts={(own["i"], own["j"]): _front(own) for own in result.get("fronts", ())},
            older=len(bounded) < len(flows),
            # Older results pool as they did, with no regard to dyes.
            named_colors={
                s["name"]: s["rgb"] for s in result["strains"] if s["name"] in named and bounded
            },
        )
    except (KeyError, TypeError):
        raise InputError(
            f"{name}: not a result of `rit analyze`; give its folder or result.json"
        ) from None


def _one_name_a_color(
    plates: Mapping[int, Mapping[str, Sequence[int]]],
) -> dict[int, dict[str, str]]:
    """For each plate's colours, the names of the same colours on the plates before it."""
    known: dict[str, np.ndarray] = {}
    matched: dict[int, dict[str, str]] = {}
    for key, shown in plates.items():
        own = list(shown)
        # Relative to the plate's brightest strain, so that the exposure does not matter.
        colors = np.array(list(shown.values()), float)
        colors /= max(np.linalg.norm(colors, axis=1).max(), 1.0)
        names = matched[key] = {}
        if known:
            distance = shade_distance(colors, np.array(list(known.values())))
            for row, column in zip(
                *linear_sum_assignment(np.minimum(distance, SAME_STRAIN)), strict=True
            ):
                if distance[row, column] < SAME_STRAIN:
                    names[own[row]] = list(known)[column]
        for name, color in zip(own, colors, strict=True):
            if name not in names:
                names[name] = name
                while names[name] in known:
                    names[name] += "'"
                known[names[name]] = color
    return matched


def match_strains(plates: Sequence[Replicate]) -> list[Replicate]:
    """Give one name to strains of one colour, and one dye to the user's strains of one colour.

    Names from the user or the file stay as they are.
    """
    usable = [k for k, plate in enumerate(plates) if not plate.excluded]
    order = sorted(usable, key=lambda k: (-len(plates[k].colors), plates[k].name))
    matched = list(plates)
    for k, names in _one_name_a_color(
        {k: plates[k].colors for k in order if plates[k].colors}
    ).items():
        matched[k] = plates[k].renamed(names)
    worded = {}
    for k in (k for k in order if plates[k].named_colors):
        strains, colors = zip(*plates[k].named_colors.items(), strict=True)
        worded[k] = {strains[n]: dye for n, dye in name_strains(list(map(tuple, colors)), None)}
    shown = {k: {dye.name: dye.rgb for dye in own.values()} for k, own in worded.items()}
    for k, names in _one_name_a_color(shown).items():
        dyes = {strain: names[dye.name] for strain, dye in worded[k].items()}
        matched[k] = replace(matched[k], dyes=dyes)
    return matched
