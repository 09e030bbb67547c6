"""Speed ratios over replicate plates, and the cause that they give each pooled flow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..inference.causes import Estimate, Front, judged
from ..inference.means import Mean
from ..inference.rim import ERROR_DF
from .plates import Replicate
from .table import Table


def _row(plate: Replicate, i: str, j: str) -> tuple[float, ...]:
    """ln(v_i / v_j), its weight and its systematic error; the crossover and the tilt."""
    front, sign = plate.fronts.get((i, j)), 1
    if front is None:
        front, sign = plate.fronts.get((j, i)), -1
    if not (front and front.speed_ratio and front.se):
        return (np.nan,) * 5
    ratio, doubts = front.speed_ratio, (front.crossover or 0.0, front.tilt or 0.0)
    return sign * np.log(ratio), ratio / front.se, (front.systematic or 0.0) / ratio, *doubts


def _estimate(mean: Mean) -> Estimate:
    """With Satterthwaite's degrees of freedom: the floor does not rest on the plates' scatter."""
    df = mean.se**4 / (mean.scatter**4 / mean.df + mean.floor**4 / ERROR_DF)
    return Estimate(float(mean.value), float(mean.se), float(df))


def pooled_fronts(table: Table, alpha: float) -> Iterator[Front]:
    """Ratios are averaged as flows are: errors from their scatter, and swapped dyes taken out."""
    count = len(table.pairs.edges)
    rows = np.array([[_row(p, *table.named(k)) for k in range(count)] for p in table.plates])
    log_ratio, weight, bound, crossover, tilt = np.moveaxis(rows, 2, 0)
    speeds = replace(table, flow=log_ratio, weight=weight, bound=bound, lost=0 * table.lost)
    for k in range(count):
        seen = np.isfinite(log_ratio[:, k])
        if seen.sum() < 2:
            yield Front(*table.named(k))
            continue
        mean = speeds.mean(k)
        yield judged(
            table.named(k),
            _estimate(mean),
            _estimate(table.mean(k)),
            systematic=float(mean.floor),
            crossover=float(np.median(crossover[seen, k])),
            tilt=float(tilt[seen, k].mean()),
            alpha=alpha / count,
        )
