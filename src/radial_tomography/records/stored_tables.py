"""The records that the CSV tables of a stored result hold."""

import csv
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..io.sheets import read_text
from ..result import Result
from .curves import FlowsByRadius, Rings, Wall

Columns = dict[str, Sequence[str]]


def _columns(path: Path) -> Columns:
    """Empty for a table without rows."""
    header, *rows = filter(None, csv.reader(read_text(path).splitlines(keepends=True)))
    return dict(zip(header, zip(*rows, strict=True), strict=True)) if rows else {}


def _numbers(cells: Sequence[str]) -> np.ndarray:
    return np.array([cell or "nan" for cell in cells], float)


def _strains(cells: Sequence[str], result: Result) -> np.ndarray:
    """The index of each cell's strain. A name that a spreadsheet would run has an apostrophe."""
    index = {
        mark + name.encode(errors="backslashreplace").decode(): k
        for mark in ("'", "")
        for k, name in enumerate(result.names)
    }
    return np.array([index[cell] for cell in cells])


def _grid(row: np.ndarray, column: np.ndarray, cells: Sequence[str], width: int) -> np.ndarray:
    grid = np.full((row.max() + 1, width), np.nan)
    grid[row, column] = _numbers(cells)
    return grid


def _with_boundaries(result: Result, table: Columns) -> Result:
    number = np.array(table["boundary"], int)
    i, j = (_strains(table[key], result) for key in "ij")
    radius, theta, x, y, q = (_numbers(table[key]) for key in ("radius", "theta", "x", "y", "q"))
    if not np.isfinite(radius + theta + x + y).all():
        raise ValueError("a point has no position")
    walls = []
    for k in np.unique(number).tolist():
        own = np.flatnonzero(number == k)
        pair = result.names[i[own[0]]], result.names[j[own[0]]]
        walls.append(Wall(k, *pair, radius[own], theta[own], np.c_[x[own], y[own]], q[own]))
    if {frozenset((w.i, w.j)) for w in walls} != {frozenset((f.i, f.j)) for f in result.flows}:
        raise ValueError("its pairs are not those of the flows")
    return replace(result, boundaries=tuple(walls))


def _with_flows(result: Result, table: Columns) -> Result:
    radius, row = np.unique(_numbers(table["radius"]), return_inverse=True)
    i, j = (_strains(table[key], result) for key in "ij")
    pairs = {(flow.i, flow.j): k for k, flow in enumerate(result.flows)}
    names = result.names
    pair = np.array([pairs[names[a], names[b]] for a, b in zip(i, j, strict=True)])
    q, se, residual = (
        _grid(row, pair, table[key], len(pairs)) for key in ("q", "se", "cyclic_residual")
    )
    potentials = *table["potential_i"], *table["potential_j"]
    potential = _grid(np.r_[row, row], np.r_[i, j], potentials, len(names))
    return replace(result, flows_by_radius=FlowsByRadius(radius, q, se, potential, residual))


def _with_rings(result: Result, table: Columns) -> Result:
    strain, count = _strains(table["strain"], result), len(result.strains)
    if (strain.reshape(-1, count) != np.arange(count)).any():
        raise ValueError("a ring lacks a strain")

    def by_ring(key: str) -> np.ndarray:
        return _numbers(table[key]).reshape(-1, count)

    radius, sectors = by_ring("radius")[:, 0], by_ring("sectors")
    rings = Rings(
        radius=radius,
        fraction=by_ring("fraction"),
        sectors=sectors.astype(int) if np.isfinite(sectors).all() else sectors,
        width=by_ring("mean_width"),
        heterozygosity=by_ring("heterozygosity")[:, 0],
        intermixing=by_ring("intermixing")[:, 0] if "intermixing" in table else radius * np.nan,
    )
    return replace(result, rings=rings)


READERS = {"boundaries.csv": _with_boundaries, "flows.csv": _with_flows, "rings.csv": _with_rings}


def with_table(result: Result, path: Path) -> Result:
    """The result with the records of one of `READERS`' tables."""
    try:
        table = _columns(path)
        return READERS[path.name](result, table) if table else result
    except (KeyError, ValueError, csv.Error):
        raise InputError(
            f"{path}: not a table of the result beside it, or changed since; analyse the image "
            "again, or move this file away"
        ) from None
