"""Experiments made of simulated plates, and what `rit pool` would claim of each."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..inference.cycles import best_cycle
from ..inference.ranking import contests
from ..replicates.plates import Replicate
from ..replicates.table import tabulate

EXPERIMENTS = 200


def experiments(
    plates: Sequence[Replicate], count: int, rng: np.random.Generator
) -> Iterator[list[Replicate]]:
    """Sets of different plates, each distributed as a new experiment is; none if too few."""
    for _ in range(EXPERIMENTS if count <= len(plates) else 0):
        yield [plates[k] for k in rng.choice(len(plates), count, replace=False)]


def claims(plates: Sequence[Replicate], alpha: float) -> tuple[bool, bool]:
    """Whether the pooled flows would name a winner, and whether a cycle."""
    table = tabulate(plates)
    if not table.pairs.edges:
        return False, False
    means = table.means()
    winner = any(pair.decided for pair in contests(means, table.names, alpha=alpha))
    return winner, table.pairs.cycle_rank > 0 and best_cycle(means).p_value <= alpha
