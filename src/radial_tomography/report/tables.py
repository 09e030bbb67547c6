"""The CSV tables of one result. Without traced boundaries they hold only their headers."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..imaging.trace.rings import Rings, measure_rings
from ..io.files import write_csv
from ..result import Flow, Result

if TYPE_CHECKING:
    import pandas as pd

Rows = Iterator[tuple[Any, ...]]


def _boundary_rows(result: Result) -> Rows:
    tracing, profile = result._evidence.tracing, result._evidence.profile
    if profile is None or tracing.frame is None:
        return
    for number, boundary in enumerate(tracing.boundaries):
        radius, known = boundary.radius, np.isfinite(profile.slope[:, number])
        slope = np.full(len(radius), np.nan)
        if known.any():
            slope = np.interp(radius, profile.radius[known], profile.slope[known, number])
        pair = result.strains[boundary.before].name, result.strains[boundary.after].name
        sideways = tracing.frame.position(boundary.angle)
        columns = radius, sideways, *tracing.frame.to_xy(radius, boundary.angle), slope
        for row in np.column_stack(columns).tolist():
            yield number + 1, *pair, *row


def _flow_rows(result: Result) -> Rows:
    inference, profile = result._evidence.inference, result._evidence.profile
    if inference is None or profile is None:
        return
    for row, pair in np.argwhere(np.isfinite(profile.flow)):
        i, j = inference.flows.pairs.edges[pair]
        yield (
            *(profile.radius[row], result.strains[i].name, result.strains[j].name),
            *(profile.flow[row, pair], profile.se[row, pair]),
            *(profile.potential[row, i], profile.potential[row, j]),
            profile.cyclic_residual[row, pair],
        )


def _ring_rows(result: Result, rings: Rings | None) -> Rows:
    if rings is None:
        return
    for row, (radius, mixing) in enumerate(zip(rings.radius, rings.heterozygosity, strict=True)):
        for k, strain in enumerate(result.strains):
            yield (
                radius,
                strain.name,
                rings.fraction[row, k],
                rings.sectors[row, k],
                rings.width[row, k],
                mixing,
            )


def _colony_rows(result: Result) -> Rows:
    for own in result.colonies:
        for strain, fraction, sectors in zip(
            result.strains, own.fraction, own.sectors, strict=True
        ):
            yield own.number, own.x, own.y, own.radius, strain.name, fraction, sectors


def _tables(result: Result, rings: Rings | None) -> Iterator[tuple[str, list[str], Rows]]:
    for name, header, rows in (
        ("boundaries", "boundary i j radius theta x y q", _boundary_rows(result)),
        ("flows", "radius i j q se potential_i potential_j cyclic_residual", _flow_rows(result)),
        (
            "rings",
            "radius strain fraction sectors mean_width heterozygosity",
            _ring_rows(result, rings),
        ),
    ):
        yield name, header.split(), rows
    if result.colonies:
        header = "colony x y radius strain fraction sectors"
        yield "colonies", header.split(), _colony_rows(result)


def write_tables(result: Result, rings: Rings | None, folder: Path) -> None:
    """Write `boundaries.csv`, `flows.csv` and `rings.csv`; for a plate, `colonies.csv` too."""
    for name, header, rows in _tables(result, rings):
        write_csv(folder / f"{name}.csv", header, rows)


def tables(result: Result) -> dict[str, "pd.DataFrame"]:
    """The tables `boundaries`, `flows` and `rings` as data frames, and `pairs`: `result.flows`.

    A picture of several colonies has `colonies` too.
    """
    import pandas as pd  # `rit analyze` need not wait for it

    rings = measure_rings(result._evidence.tracing)
    frames = {
        name: pd.DataFrame(rows, columns=header) for name, header, rows in _tables(result, rings)
    }
    return frames | {"pairs": pd.DataFrame(result.flows, columns=[f.name for f in fields(Flow)])}
