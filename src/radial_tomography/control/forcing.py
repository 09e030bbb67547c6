"""From the result of an image to the forcing of the control model."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..inference.graph import ContactGraph
from ..inference.hodge import decompose
from ..inference.metric import ROUND, Metric
from ..io.files import read_json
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
    text = dict.fromkeys("ij", str)
    rows = pd.read_csv(table, dtype=text, keep_default_na=False, float_precision="round_trip")
    paths = dict(iter(rows.groupby(["boundary", "i", "j"], sort=False)))
    # A name that a spreadsheet would run has an apostrophe in front.
    index = {f"'{name}": k for k, name in enumerate(names)} | {n: k for k, n in enumerate(names)}
    graph = ContactGraph(len(names), tuple((index[i], index[j]) for _, i, j in paths))
    if graph.pairs != pairs:
        raise ValueError("boundaries.csv belongs to another result")
    # A straight front is rolled up, so that its sideways px become angles.
    line = result.get("line")
    metric = (
        Metric(0.0, line["sides"] * math.dist(line["ends"][:2], line["ends"][2:]) / math.tau)
        if line
        else ROUND
    )
    low, high = map(metric.depth, line["traced"] if line else result["annulus"])
    edges, step = np.linspace(low, high, CELLS + 1, retstep=True)
    angle = np.array(
        [
            np.interp(edges, metric.depth(path["radius"]), path["theta"], left=np.nan, right=np.nan)
            for path in paths.values()
        ]
    ) / (metric.width or 1.0)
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
