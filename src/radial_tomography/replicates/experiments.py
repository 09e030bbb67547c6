"""What the design of an experiment adds: invasion from rarity, swapped dyes, and conditions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ..inference.means import Mean, combined
from .table import RARE, Table


@dataclass(frozen=True)
class Effect:
    """A flow or a difference of flows. `significant` allows for the others of its kind."""

    i: str
    j: str
    q: float
    se: float
    plates: int
    t_interval: tuple[float, float]
    p_value: float
    significant: bool


@dataclass(frozen=True)
class Contrast(Effect):
    """What the flow of `i` on `j` has more under `first` than under `second`."""

    first: str
    second: str


Found = tuple[tuple[str, str], Mean, int, tuple[str, ...]]  # strains, mean, plates, further fields


def _tested(kind: Any, candidates: Iterator[Found], alpha: float) -> tuple[Any, ...]:
    found = list(candidates)
    return tuple(
        kind(
            *(*strains, float(mean.value), float(mean.se), plates, mean.interval(alpha)),
            *(float(mean.p_value), bool(mean.p_value * len(found) <= alpha), *more),
        )
        for strains, mean, plates, more in found
    )


def invasions(table: Table, alpha: float) -> tuple[Effect, ...]:
    """The flow of `i` on `j`, over the plates on which `i` started rare."""

    def candidates() -> Iterator[Found]:
        for pair, (start, flow) in enumerate(zip(table.start.T, table.flow.T, strict=True)):
            for sign, share in ((1, start), (-1, 1 - start)):
                rare = (share < RARE) & np.isfinite(flow)
                # Of an even mix, a few plates start uneven by chance.
                if rare.sum() > max(
                    1, np.sum((np.abs(start - 0.5) < 0.5 - RARE) & np.isfinite(flow))
                ):
                    i, j = table.named(pair)[::sign]
                    yield (i, j), combined([table.mean(pair, rare)], [sign]), int(rare.sum()), ()

    return _tested(Effect, candidates(), alpha)


def dye_effects(table: Table, alpha: float) -> tuple[Contrast, ...]:
    """What a strain of a pair gains by carrying the dye `first`, against the dye `second`."""

    def candidates() -> Iterator[Found]:
        for pair in range(len(table.pairs.edges)):
            cells = table.swapped(pair)
            for a, b in cells:
                if a and b and a < b:
                    means = [table.plain_mean(pair, cells[key]) for key in ((a, b), (b, a))]
                    count = int(np.sum(cells[a, b] | cells[b, a]))
                    yield table.named(pair), combined(means, [0.5, -0.5]), count, (a, b)

    return _tested(Contrast, candidates(), alpha)


def differences(tables: Mapping[str, Table], alpha: float) -> tuple[Contrast, ...]:
    """Each pair's difference between each two conditions that show it."""

    def candidates() -> Iterator[Found]:
        for names in combinations(tables, 2):
            both = [tables[name] for name in names]
            index = [{t.named(k): k for k in range(len(t.pairs.edges))} for t in both]
            for strains in sorted(index[0].keys() & index[1].keys()):
                own = [(t, columns[strains]) for t, columns in zip(both, index, strict=True)]
                count = sum(int(np.isfinite(t.flow[:, k]).sum()) for t, k in own)
                yield strains, combined([t.mean(k) for t, k in own], [1, -1]), count, names

    return _tested(Contrast, candidates(), alpha)
