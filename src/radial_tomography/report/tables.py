"""The CSV tables of one result. One that has nothing to hold has its header."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.files import write_csv
from ..result import Flow, Result

if TYPE_CHECKING:
    import pandas as pd

Rows = Iterator[tuple[Any, ...]]


def _boundary_rows(result: Result) -> Rows:
    for wall in result.boundaries:
        for row in np.column_stack([wall.radius, wall.theta, wall.points, wall.q]).tolist():
            yield wall.number, wall.i, wall.j, *row


def _flow_rows(result: Result) -> Rows:
    curves, names = result.flows_by_radius, result.names
    if curves is None:
        return
    for row, pair in np.argwhere(np.isfinite(curves.q)):
        flow = result.flows[pair]
        yield (
            *(curves.radius[row], flow.i, flow.j, curves.q[row, pair], curves.se[row, pair]),
            *(curves.potential[row, names.index(name)] for name in (flow.i, flow.j)),
            curves.cyclic_residual[row, pair],
        )


def _ring_rows(result: Result) -> Rows:
    rings, scale = result.rings, result.pixel_size or np.nan
    if rings is None:
        return
    for row, radius in enumerate(rings.radius):
        for k, name in enumerate(result.names):
            yield (
                *(radius, name, rings.fraction[row, k], rings.sectors[row, k], rings.width[row, k]),
                *(rings.heterozygosity[row], rings.intermixing[row], radius * scale),
            )


def _colony_rows(result: Result) -> Rows:
    for own in result.colonies:
        for strain, fraction, sectors in zip(
            result.strains, own.fraction, own.sectors, strict=True
        ):
            yield own.number, own.x, own.y, own.radius, strain.name, fraction, sectors, own.well


def _tables(result: Result) -> Iterator[tuple[str, list[str], Rows]]:
    for name, header, rows in (
        ("boundaries", "boundary i j radius theta x y q", _boundary_rows(result)),
        ("flows", "radius i j q se potential_i potential_j cyclic_residual", _flow_rows(result)),
        (
            "rings",
            "radius strain fraction sectors mean_width heterozygosity intermixing radius_um",
            _ring_rows(result),
        ),
    ):
        yield name, header.split(), rows
    if result.colonies:
        header = "colony x y radius strain fraction sectors well"
        yield "colonies", header.split(), _colony_rows(result)


def write_tables(result: Result, folder: Path) -> None:
    """Write `boundaries.csv`, `flows.csv` and `rings.csv`; for a plate, `colonies.csv` too."""
    for name, header, rows in _tables(result):
        write_csv(folder / f"{name}.csv", header, rows)


def tables(result: Result) -> dict[str, "pd.DataFrame"]:
    """The tables `boundaries`, `flows` and `rings` as data frames, and `pairs`: `result.flows`.

    A picture of several colonies has `colonies` too.
    """
    import pandas as pd  # `rit analyze` need not wait for it

    frames = {name: pd.DataFrame(rows, columns=header) for name, header, rows in _tables(result)}
    return frames | {"pairs": pd.DataFrame(result.flows, columns=[f.name for f in fields(Flow)])}
