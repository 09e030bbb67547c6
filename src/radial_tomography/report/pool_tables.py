"""The tidy tables of a pool. An empty one still has its header."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.files import write_csv
from ..records.contests import contests_of
from ..replicates.fronts import front_of
from ..replicates.groups import Group
from ..replicates.plates import Replicate
from ..replicates.pool import Pooled
from ..replicates.table import in_order

if TYPE_CHECKING:
    import pandas as pd

Cells = dict[str, Any]
NO_ENDS = None, None

POOL = (
    "i j q se plates t_low t_high bca_low bca_high p_value p_benjamini_hochberg p_bonferroni "
    "systematic relative_speed condition dose dishes low high s s_low s_high cause spread t_p_value"
)
SHARES = "condition dose i j winner z p_value plates under_both_dyes"
DIFFERENCES = "i j first second q se plates t_low t_high p_value significant low high"
PER_PLATE = (
    "plate condition dose dose_unit dish i j dye_i dye_j used winner q se low high s s_low s_high "
    "share_start share_end z systematic boundaries match verdict warnings left_out geometry "
    "inoculum_radius traced_from traced_to unit pixel_size speed speed_se speed_unit hurst"
)
CURVES = "condition dose strains measure strain other distance unit mean se plates dishes"
RANKING = "condition dose league rank strain advantage se low high wins losses in_cycle"
SPATIAL = "condition measure strain value low high unit plates"
SPEEDS = "condition strain speed low high unit plates"
DOSES = "condition i j dose unit q low high"


def _named(prefix: str, ends: tuple[float, float] | None) -> Cells:
    return dict(zip((f"{prefix}low", f"{prefix}high"), ends or NO_ENDS, strict=True))


def _flows(pooled: Pooled) -> Iterator[Cells]:
    for name, part in pooled.parts.items():
        for flow, front in zip(part.flows, part.fronts, strict=True):
            yield (
                vars(flow)
                | {"condition": name, "dose": part.dose, "s": front.s, "cause": front.cause}
                | _named("", flow.interval)
                | _named("t_", flow.t_interval)
                | _named("bca_", flow.bca_interval)
                | _named("s_", front.s_interval)
            )


def _shares(pooled: Pooled) -> Iterator[Cells]:
    for name, part in pooled.parts.items():
        for own in part.changes:
            yield vars(own) | {"condition": name, "dose": part.dose, "plates": len(own.plates)}


def _differences(pooled: Pooled) -> Iterator[Cells]:
    for own in pooled.differences:
        yield vars(own) | _named("", own.interval) | _named("t_", own.t_interval)


def _of_picture(plate: Replicate) -> Cells:
    """The cells on a plate's tracing: how good it is, and its lengths."""
    result = plate.result
    if result is None:
        return {}
    lengths = np.array([result.inoculum_radius, *(result.traced or NO_ENDS)], float)
    lengths *= result.pixel_size or 1
    return dict(zip(("inoculum_radius", "traced_from", "traced_to"), lengths, strict=True)) | {
        "match": result.repaint.match if result.repaint else None,
        "verdict": result.verdict,
        "warnings": " ".join(doubt.code for doubt in plate.doubts),
        "geometry": result.geometry,
        "unit": "µm" if result.pixel_size else "px",
        "pixel_size": result.pixel_size,
        "speed": result.growth.speed if result.growth else None,
        "speed_se": result.growth.se if result.growth else None,
        "speed_unit": result.growth.unit if result.growth else None,
        "hurst": result.wandering.hurst if result.wandering else None,
    }


def _own_judgement(plate: Replicate, i: str, j: str) -> Cells:
    """What a plate's result says by itself, under the names of the pool."""
    result, cells = plate.result, dict[str, Any]()
    if result is None:
        return cells
    named = dict(zip(result.names, plate.strains, strict=True))
    for flow, contest in zip(result.flows, contests_of(result), strict=True):
        if {named[flow.i], named[flow.j]} == {i, j}:
            low, high = sorted(end if named[flow.i] == i else -end for end in contest.interval)
            cells |= {"low": low, "high": high, "boundaries": flow.boundaries}
    wins = [(named[own.winner], named[own.loser]) for own in result.outcomes]
    return cells | {"winner": next((pair[0] for pair in wins if {*pair} == {i, j}), None)}


def _of_pair(plate: Replicate, i: str, j: str, alpha: float) -> Cells:
    front = front_of(plate, i, j).with_selection(alpha)
    cells = {"i": i, "j": j, "dye_i": plate.dyes.get(i), "dye_j": plate.dyes.get(j)}
    numbers: Cells = {"q": plate.flow(i, j), "s": front.s} | _named("s_", front.s_interval)
    for pair, sign in (((i, j), 1), ((j, i), -1)):
        if pair in plate.flows:
            numbers |= {"se": plate.errors.get(pair), "systematic": plate.systematic.get(pair)}
        if change := plate.changes.get(pair):
            start, end = (0.5 + sign * (share - 0.5) for share in (change.start, change.end))
            numbers |= {"share_start": start, "share_end": end, "z": sign * change.z}
    return cells | numbers | _own_judgement(plate, i, j)


def _of_sheet(plate: Replicate) -> Cells:
    """The sheet's cells. One that has the name of a column of ours gets `sheet_` in front."""
    dyes = ", ".join(f"{strain}={dye}" for strain, dye in plate.dyes.items())
    cells = {"sample": plate.row, "strain_dyes": dyes} if plate.row else {}
    ours = {*PER_PLATE.split(), *cells}
    others = {key: cell for key, cell in plate.columns.items() if key not in ("dose", "dish")}
    return cells | {f"sheet_{key}" if key in ours else key: own for key, own in others.items()}


def _of_plate(pooled: Pooled, plate: Replicate, group: Group) -> Iterator[Cells]:
    cells = _of_picture(plate) | _of_sheet(plate)
    cells |= {"plate": plate.name, "condition": group.condition, "dose": group.dose}
    cells |= {
        "dose_unit": group.unit,
        "dish": plate.columns.get("dish") or plate.sample or plate.name,
    }
    if plate.excluded or not plate.pairs:
        yield cells | {"used": False, "left_out": plate.excluded or "It has no flow."}
        return
    part = pooled.conditions.get(group.name, pooled)
    counted = {(own.i, own.j) for own in part.flows} | {(own.i, own.j) for own in part.changes}
    counted |= {(own.i, own.j) for own in pooled.dose_response}
    for i, j in sorted({tuple(in_order(pair, pooled.reference)) for pair in plate.pairs}):
        why = None if (i, j) in counted else "The pair, or a strain of it, has no replicate."
        yield cells | _of_pair(plate, i, j, pooled.alpha) | {"used": not why, "left_out": why}


def _curves(pooled: Pooled) -> Iterator[Cells]:
    for own in pooled.curves:
        same = vars(own) | vars(own.group) | {"strains": " + ".join(own.strains), "unit": own.unit}
        same |= dict(zip(("strain", "other"), own.of, strict=False))
        for k in np.flatnonzero(own.plates):
            yield same | {
                key: getattr(own, key)[k] for key in ("distance", "mean", "se", "plates", "dishes")
            }


def _ranking(pooled: Pooled) -> Iterator[Cells]:
    for name, part in pooled.parts.items():
        leagues = [own.league for own in part.ranking or ()]
        for k, own in enumerate(part.ranking or ()):
            place = {"rank": k - leagues.index(own.league) + 1 if own.league else None}
            yield (
                vars(own)
                | _named("", own.interval)
                | place
                | {"condition": name, "dose": part.dose}
            )


def _doses(pooled: Pooled) -> Iterator[Cells]:
    for own in pooled.dose_response:
        yield from (vars(own) | vars(point) for point in own.curve)


def _tables(pooled: Pooled) -> Iterator[tuple[str, list[str], list[list[Any]]]]:
    members = sorted(pooled.members, key=lambda member: member[0].name)
    plates = [row for plate, group in members for row in _of_plate(pooled, plate, group)]
    carried = dict.fromkeys(key for plate, _ in members for key in _of_sheet(plate))
    for name, header, rows in (
        ("pool", POOL.split(), _flows(pooled)),
        ("shares", SHARES.split(), _shares(pooled)),
        ("differences", DIFFERENCES.split(), _differences(pooled)),
        ("per_plate", [*PER_PLATE.split(), *carried], plates),
        ("curves", CURVES.split(), _curves(pooled)),
        ("ranking", RANKING.split(), _ranking(pooled)),
        ("dose_response", DOSES.split(), _doses(pooled)),
        ("spatial", SPATIAL.split(), (vars(s) | _named("", s.interval) for s in pooled.spatial)),
        ("speeds", SPEEDS.split(), (vars(s) | _named("", s.interval) for s in pooled.speeds)),
    ):
        yield name, header, [[row.get(key) for key in header] for row in rows]


def write_pool_tables(pooled: Pooled, folder: Path) -> None:
    """Write each of `pool_tables` as a CSV file."""
    for name, header, rows in _tables(pooled):
        write_csv(folder / f"{name}.csv", header, rows)


def pool_tables(pooled: Pooled) -> dict[str, "pd.DataFrame"]:
    """The CSV tables of a pool as data frames.

    Parameters
    ----------
    pooled
        What `pool` gave.

    Returns
    -------
    dict
        `pool`, `shares`, `differences`, `per_plate`, `curves`, `ranking`, `dose_response`,
        `spatial` and `speeds`.
    """
    import pandas as pd  # `rit pool` need not wait for it

    return {name: pd.DataFrame(rows, columns=header) for name, header, rows in _tables(pooled)}
