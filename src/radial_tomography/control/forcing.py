"""From the result of an image to the forcing of the control model."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import read_json
from ..inference.graph import ContactGraph
from ..inference.hodge import decompose
from .model import BASELINE, check_designs

CELLS, MIN_CELLS = 64, 16  # even in ln r


@dataclass(frozen=True)
class Series:
    """The unsmoothed cyclic residual by radius, where all pairs are in contact."""

    step: float  # in ln r
    components: np.ndarray  # (cycle rank, cells), in an orthonormal basis of the cycles
    angle: np.ndarray  # (boundaries, cells); NaN where a boundary is absent
    residual: np.ndarray  # (boundaries, cells), as the counter-clockwise slope that it gives


@dataclass(frozen=True)
class Forcing:
    """`interaction` is the gain times the cyclic residual, among `strains`.

    These are the winner and loser of the strongest edge, cast as u and b, and the strain that
    best closes their cycle.
    """

    verdict: str
    strains: tuple[str, ...]
    interaction: np.ndarray
    payoff: float
    gain: float
    series: Series | None


def _series(table: Path, result: Any, names: list[str], pairs: ContactGraph) -> Series | None:
    paths: dict[tuple[str, int, int], list[tuple[float, float]]] = {}
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            i, j = (names.index(row[k] if row[k] in names else row[k][1:]) for k in "ij")
            paths.setdefault((row["boundary"], i, j), []).append(
                (np.log(float(row["radius"])), float(row["theta"]))
            )
    graph = ContactGraph(len(names), tuple((i, j) for _, i, j in paths))
    if graph.pairs != pairs:
        raise ValueError("boundaries.csv belongs to another result")
    edges, step = np.linspace(
        np.log(result["annulus"][0]), np.log(result["annulus"][1]), CELLS + 1, retstep=True
    )
    angle = np.array(
        [
            np.interp(edges, path[:, 0], path[:, 1], left=np.nan, right=np.nan)
            for path in map(np.array, paths.values())
        ]
    )
    slope = np.diff(angle) / step - (result["chirality"] or {"q": 0})["q"]
    count = np.abs(graph.orientation).T @ np.isfinite(slope)
    runs = np.flatnonzero(np.diff(np.r_[0, count.all(axis=0), 0])).reshape(-1, 2)
    cells = slice(*max(runs.tolist(), key=np.ptp, default=[0, 0]))
    if cells.stop - cells.start < MIN_CELLS:
        return None
    flow = graph.orientation.T @ np.nan_to_num(slope[:, cells]) / count[:, cells]
    residual = decompose(pairs, flow.T).cyclic_residual.T
    basis, _ = np.linalg.qr(pairs.cycle_basis.T)
    middle = (angle[:, 1:] + angle[:, :-1]) / 2
    return Series(float(step), basis.T @ residual, middle[:, cells], graph.orientation @ residual)


def read_forcing(path: Path, *, gain: float) -> Forcing:
    """Read a `result.json`, and the `boundaries.csv` beside it if there is one."""
    try:
        result = read_json(path)
        names = [strain["name"] for strain in result["strains"]]
        measured = np.zeros((len(names),) * 2)
        edges = tuple((names.index(flow["i"]), names.index(flow["j"])) for flow in result["flows"])
        for edge, flow in zip(edges, result["flows"], strict=True):
            measured[edge] = flow["q"]
        pairs, table = ContactGraph(len(names), edges).pairs, path.with_name("boundaries.csv")
        series = (
            _series(table, result, names, pairs) if pairs.cycle_rank and table.exists() else None
        )
        verdict = result["verdict"]
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name the result.json in it") from None
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"{path}: not a result of `rit analyze`, or changed since; analyse the image again"
        ) from None
    if not pairs.cycle_rank:
        raise InputError(
            f"{path}: its contacts form no loop, so it has no cyclic residual; use a plate of "
            "three or more strains"
        )
    game = np.zeros_like(measured)
    game[tuple(np.transpose(pairs.edges))] = (
        gain * decompose(pairs, pairs.flows_of(measured - measured.T)).cyclic_residual
    )
    game -= game.T
    u, b = divmod(int((game - np.eye(len(game))).argmax()), len(game))
    cast = [
        u,
        b,
        max(sorted(set(range(len(names))) - {u, b}), key=lambda k: game[b, k] + game[k, u]),
    ]
    check_designs(BASELINE[:, None], game[u, b])
    return Forcing(
        verdict,
        tuple(names[k] for k in cast),
        game[np.ix_(cast, cast)],
        float(game[u, b]),
        gain,
        series,
    )
