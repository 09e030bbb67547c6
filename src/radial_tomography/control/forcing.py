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
from .model import BASELINE, MAX_PAYOFF, check_designs

CELLS, MIN_CELLS = 64, 16  # even in ln r


@dataclass(frozen=True)
class Series:
    """The unsmoothed cyclic residual by radius, where all pairs are in contact."""

    step: float  # in ln r
    components: np.ndarray  # (cycle rank, cells), in an orthonormal basis of the residuals
    angle: np.ndarray  # (boundaries, cells); NaN where a boundary is absent
    residual: np.ndarray  # (boundaries, cells), as the counter-clockwise slope that it gives


@dataclass(frozen=True)
class Forcing:
    """Matrices among `strains`, times the gain. The first strain plays u, and the second b."""

    verdict: str
    strains: tuple[str, ...]
    game: np.ndarray  # the flows; a pair that never met gets the difference of its potentials
    game_se: np.ndarray
    interaction: np.ndarray  # the cyclic residual of those, with each pair weighed by its precision
    payoff: float  # what u gains on b in that residual
    gain: float
    series: Series | None


def _series(
    table: Path, result: Any, names: list[str], pairs: ContactGraph, variance: np.ndarray
) -> Series | None:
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
    residual = decompose(pairs, flow.T, covariance=variance).cyclic_residual.T
    basis, _ = np.linalg.qr(variance[:, None] * pairs.cycle_basis.T)
    middle = (angle[:, 1:] + angle[:, :-1]) / 2
    return Series(float(step), basis.T @ residual, middle[:, cells], graph.orientation @ residual)


def _matrix(pairs: ContactGraph, values: np.ndarray, sign: int = -1) -> np.ndarray:
    half = np.zeros((pairs.size,) * 2)
    half[tuple(np.transpose(pairs.edges))] = values
    return half + sign * half.T


def measured_flows(result: Any) -> tuple[ContactGraph, np.ndarray, np.ndarray]:
    """The pairs in contact of a `result.json`, their flows, and the variances of those."""
    names = [strain["name"] for strain in result["strains"]]
    edges = tuple((names.index(flow["i"]), names.index(flow["j"])) for flow in result["flows"])
    graph = ContactGraph(len(names), edges)
    q, se = np.array([(flow["q"], flow["se"]) for flow in result["flows"]], float).reshape(-1, 2).T
    if not np.isfinite(q + se).all():
        raise ValueError("a flow is no number")
    return graph.pairs, q @ graph.orientation, se.clip(1e-6) ** 2 @ np.abs(graph.orientation)


def recovered_game(
    pairs: ContactGraph, flow: np.ndarray, variance: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The whole matrix, its errors, and its cyclic part.

    A pair that never met is as doubtful as the worst that did, and may hold a residual like theirs.
    """
    split = decompose(pairs, flow, covariance=variance)
    cyclic, met = _matrix(pairs, split.cyclic_residual), _matrix(pairs, variance, 1)
    unmet = (variance.max() + np.mean(split.cyclic_residual**2)) * (1 - np.eye(pairs.size))
    whole = np.subtract.outer(split.potential, split.potential) + cyclic
    return whole, np.sqrt(np.where(met > 0, met, unmet)), cyclic


def _cast(names: list[str], cyclic: np.ndarray, roles: dict[str, str | None]) -> list[int]:
    """u and b, by default the ends of the strongest edge; then the rest, best closer first."""
    allowed = ~np.eye(len(names), dtype=bool)
    for axis, (role, name) in enumerate(roles.items()):
        if name is not None:
            allowed &= np.expand_dims(np.array(names) == name, 1 - axis)
        if not allowed.any():
            raise InputError(
                f"config forcing.{role}: {name!r} is no strain of the result, or has both roles; "
                f"choose from {', '.join(names)}"
            )
    u, b = divmod(int(np.where(allowed, cyclic, -np.inf).argmax()), len(names))
    rest = sorted(set(range(len(names))) - {u, b})
    return [u, b, *sorted(rest, key=lambda k: -cyclic[b, k] - cyclic[k, u])]


def read_forcing(
    path: Path, *, gain: float, undesired: str | None = None, beneficial: str | None = None
) -> Forcing:
    """Read a `result.json`, and the `boundaries.csv` beside it if there is one."""
    try:
        result, table = read_json(path), path.with_name("boundaries.csv")
        names, verdict = [strain["name"] for strain in result["strains"]], result["verdict"]
        pairs, flow, variance = measured_flows(result)
        wanted = pairs.cycle_rank and table.exists()
        series = _series(table, result, names, pairs, variance) if wanted else None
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
    whole, se, cyclic = (gain * part for part in recovered_game(pairs, flow, variance))
    cast = _cast(names, cyclic, {"undesired": undesired, "beneficial": beneficial})
    check_designs(BASELINE[:, None], cyclic)
    whole, se, cyclic = (part[np.ix_(cast, cast)] for part in (whole, np.abs(se), cyclic))
    game, strains = whole.clip(-MAX_PAYOFF, MAX_PAYOFF), tuple(names[k] for k in cast)
    return Forcing(verdict, strains, game, se, cyclic, float(cyclic[0, 1]), gain, series)
