"""Replicate plates as arrays by plate and pair, and each pair's mean."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..inference.cycles import Flows
from ..inference.graph import ContactGraph
from ..inference.means import Mean, combined, mean_of
from .plates import Replicate

RARE = 1 / 3  # of a pair's starting share

Dyes = tuple[str | None, str | None]


@dataclass(frozen=True)
class Table:
    """Arrays are (plates, pairs), and `flow` is NaN where a pair was not seen."""

    plates: Sequence[Replicate]
    names: Sequence[str]
    pairs: ContactGraph  # those seen on at least two plates
    flow: np.ndarray
    weight: np.ndarray
    bound: np.ndarray
    start: np.ndarray  # the first strain's part of the pair's starting share; NaN if unknown
    lost: np.ndarray  # each plate's part of what plates on which a strain died out would add

    def named(self, pair: int) -> tuple[str, str]:
        """A pair's strains."""
        i, j = self.pairs.edges[pair]
        return self.names[i], self.names[j]

    def arrangements(self, pair: int, among: np.ndarray | bool = True) -> dict[Dyes, np.ndarray]:
        """The plates that show a pair, by the dyes that its strains carry."""
        (i, j), seen = self.named(pair), np.isfinite(self.flow[:, pair]) & among
        dyes = [(plate.dyes.get(i), plate.dyes.get(j)) for plate in self.plates]
        used = sorted({own for own, shown in zip(dyes, seen, strict=True) if shown}, key=repr)
        return {key: seen & [own == key for own in dyes] for key in used}

    def swapped(self, pair: int, among: np.ndarray | bool = True) -> dict[Dyes, np.ndarray]:
        """The same if every arrangement and its reverse have two plates each, and else nothing."""
        cells = self.arrangements(pair, among)
        balanced = all(
            a != b and (b, a) in cells and own.sum() > 1 for (a, b), own in cells.items()
        )
        return cells if balanced else {}

    def plain_mean(self, pair: int, among: np.ndarray | bool = True) -> Mean:
        """A pair's mean over some plates."""
        flow = np.where(among, self.flow[:, pair] + self.lost[:, pair], np.nan)
        return mean_of(flow, self.weight[:, pair], self.bound[:, pair])

    def mean(self, pair: int, among: np.ndarray | bool = True) -> Mean:
        """The same with swapped dyes weighing alike, so that the dyes' own effect cancels."""
        cells = [self.plain_mean(pair, own) for own in self.swapped(pair, among).values()]
        return (
            combined(cells, [1 / len(cells)] * len(cells))
            if cells
            else self.plain_mean(pair, among)
        )

    def means(self) -> Flows:
        """The mean of every pair."""
        means = [self.mean(pair) for pair in range(len(self.pairs.edges))]
        value, se, df = np.array([(mean.value, mean.se, mean.df) for mean in means]).T
        return Flows(self.pairs, value, np.diag(se**2), df)

    def net_of_dyes(self) -> np.ndarray:
        """The flows that the means are made of, less the effect of swapped dyes."""
        net = self.flow + self.lost
        for pair in range(net.shape[1]):
            for own in self.swapped(pair).values():
                net[own, pair] += self.mean(pair).value - self.plain_mean(pair, own).value
        return net


def _row(plate: Replicate, i: str, j: str) -> tuple[float, float, float, float]:
    key, sign = ((i, j), 1) if (i, j) in plate.flows else ((j, i), -1)
    first, second = (plate.start.get(name, np.nan) for name in (i, j))
    return (
        sign * plate.flows.get(key, np.nan),
        plate.exposure.get(key, np.nan),
        plate.systematic.get(key, 0.0),
        first / max(first + second, 1e-9),
    )


def _extinctions(untraced: Sequence[Replicate], rare: str, common: str) -> int:
    """The plates without flows that lack the rare strain. One that it swept is none of them."""
    return sum(
        plate.shows_one_strain or (rare in plate.lost_at and common not in plate.lost_at)
        for plate in untraced
    )


def tabulate(replicates: Sequence[Replicate]) -> Table:
    """The usable plates but those that have only shares, in the order of their names."""
    plates = [p for p in replicates if not (p.excluded or p.has_only_shares)]
    plates.sort(key=lambda plate: plate.name)
    names = sorted({name for plate in plates for pair in plate.flows for name in pair})
    edges = np.transpose(np.triu_indices(len(names), 1))
    rows = np.reshape(
        [[_row(plate, names[i], names[j]) for i, j in edges] for plate in plates],
        (len(plates), len(edges), 4),
    )
    twice = np.isfinite(rows[..., 0]).sum(axis=0) >= 2
    flow, exposure, bound, start = np.moveaxis(rows[:, twice], 2, 0)
    # A plate on which a strain soon dies out shows a steep loss over few and short walls. Only
    # in proportion to its walls does that balance the long, slow gains of the luckier plates.
    measured = (np.isfinite(exposure) | np.isnan(flow)).all(axis=0)
    weight = np.where(measured, exposure, 1.0)
    # A rare strain that dies out at once leaves a plate without flows, so the rest flatter it.
    # Such a plate counts as the loss of a starting share, and any plate without flows as a doubt.
    rare = np.nan_to_num((start < RARE) * start - (start > 1 - RARE) * (1 - start))
    loss = -2 * np.pi * rare * measured / weight / max(len(plates), 1)
    untraced = [plate for plate in replicates if plate.untraced]
    bound = np.hypot(bound, len(untraced) * loss)
    first, second = (
        np.array([_extinctions(untraced, names[a], names[b]) for a, b in ends], float)
        for ends in (edges[twice], edges[twice, ::-1])
    )
    pairs = ContactGraph(len(names), tuple((i, j) for i, j in edges[twice].tolist()))
    lost = np.where(rare > 0, first, second) * loss
    return Table(plates, names, pairs, flow, weight, bound, start, lost)
