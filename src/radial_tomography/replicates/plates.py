"""Read replicate plates from results, images or a table, and match their strains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..analysis import analyze
from ..errors import InputError
from ..files import read_json
from ..imaging.palette import SAME_STRAIN, shade_distance
from ..imaging.read import image_files
from ..parallel import run_all
from ..result import FORMAT
from ..sheets import read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Replicate:
    """One plate's flows by pair of names. Strains in `colors` were named by their colour alone."""

    name: str
    flows: dict[tuple[str, str], float]
    colors: dict[str, Sequence[int]]
    source: str | None = None  # the image or the table's rows that it comes from
    excluded: str | None = None  # why the plate cannot be used
    disc: tuple[float, ...] = (0.0, 0.0, np.inf)  # (x, y, radius) of the colony in its image


def _from_result(name: str, result: Any) -> Replicate:
    try:
        if result["format"] > FORMAT:
            raise InputError(f"{name}: written by a newer version; upgrade radial-tomography")
        settings = result["provenance"]["settings"]
        named = {entry.rpartition("=")[0].strip() for entry in settings["palette"] or ()}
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
        return Replicate(
            name,
            flows,
            {s["name"]: s["rgb"] for s in result["strains"] if by_color and s["name"] not in named},
            repr(
                [
                    [entry["sha256"] for entry in result["provenance"]["inputs"]],
                    settings["series"] or 0,
                ]
            ),
            excluded,
            (*(result["center"] or (0, 0)), (result["annulus"] or (0, np.inf))[1]),
        )
    except (KeyError, TypeError):
        raise InputError(
            f"{name}: not a result of `rit analyze`; give its folder or result.json"
        ) from None


def read_replicate_table(path: Path) -> list[Replicate]:
    """Plates from a table with the columns plate, i, j and q."""
    plates: dict[str, Replicate] = {}
    spelling: dict[str, str] = {}
    for row in read_table(path, required=("plate", "i", "j", "q")):
        name, i, j = (
            spelling.setdefault(row.name(k).casefold(), row.name(k)) for k in ("plate", "i", "j")
        )
        plate = plates.setdefault(name, Replicate(name, {}, {}, repr([str(path.resolve()), name])))
        if i == j:
            raise row.error(f"i and j are both {i!r}; a flow needs two strains")
        if (i, j) in plate.flows or (j, i) in plate.flows:
            raise row.error(
                f"plate {name!r} already has a flow between {i!r} and {j!r}; give their mean once"
            )
        if row.optional("q"):
            plate.flows[i, j] = row.number("q")
    return list(plates.values())


def _read(path: Path) -> list[Replicate]:
    if path.is_dir():
        found = (
            [path / "result.json"]
            if (path / "result.json").exists()
            else sorted(path.glob("[!.]*/result.json"))
        )
        found = found or [image for image in image_files([path]) if image != path]
        if not found:
            raise InputError(
                f"{path}: holds no result or image; give the folders that `rit analyze` wrote"
            )
        return [plate for result in found for plate in _read(result)]
    if path.suffix.lower() in TABLE_SUFFIXES:
        return read_replicate_table(path)
    try:
        result = read_json(path) if path.suffix.lower() == ".json" else analyze(path).to_dict()
    except ValueError as error:
        cause = (
            error if isinstance(error, InputError) else "not valid JSON; run `rit analyze` again"
        )
        raise InputError(f"{path}: {cause}") from None
    return [_from_result(str(path.parent if path.name == "result.json" else path), result)]


def match_strains(plates: Sequence[Replicate]) -> list[Replicate]:
    """Give one name to strains of one colour; names from the user or the file stay as they are."""
    known: dict[str, np.ndarray] = {}
    matched = {}
    for plate in sorted(plates, key=lambda p: (-len(p.colors), p.name)):
        if plate.excluded or not plate.colors:
            continue
        own = list(plate.colors)
        # Relative to the plate's brightest strain, so that the exposure does not matter.
        colors = np.array(list(plate.colors.values()), float)
        colors /= max(np.linalg.norm(colors, axis=1).max(), 1.0)
        names = {}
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
        flows = {(names.get(i, i), names.get(j, j)): q for (i, j), q in plate.flows.items()}
        matched[id(plate)] = replace(
            plate, flows=flows, colors={names[k]: v for k, v in plate.colors.items()}
        )
    return [matched.get(id(plate), plate) for plate in plates]


def read_replicates(paths: Sequence[Path], *, cores: int = 1) -> list[Replicate]:
    """The plates of result folders, result files, images and tables, with their strains matched."""
    images = any(p.is_file() and p.suffix.lower() not in (".json", *TABLE_SUFFIXES) for p in paths)
    plates = [
        p
        for found in run_all(_read, paths, label="Reading", cores=cores if images else 1)
        for p in found
    ]
    for first, second in combinations(plates, 2):
        # One picture may hold several colonies, each cropped on its own.
        apart = math.dist(first.disc[:2], second.disc[:2]) > min(first.disc[2], second.disc[2])
        if first.source == second.source and not apart and not (first.excluded or second.excluded):
            raise InputError(
                f"{second.name} is the same plate as {first.name}; a plate may count only once"
            )
    return match_strains(plates)
