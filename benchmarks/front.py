"""The compiled frozen front against plain NumPy that visits only the front, on one core.

Both must give the same labels. Compilation is not timed.
"""

import json
from functools import partial

import numpy as np
from harness import fastest

from radial_tomography.compute.seeds import random_bits
from radial_tomography.simulation.front.cpu import grow_on_cpu
from radial_tomography.simulation.front.model import (
    IN_REACH,
    MARGIN,
    REACH_SHIFT,
    Front,
    Lattice,
    discretise,
)
from radial_tomography.simulation.front.reference import DX, DY, WEIGHT, parents
from radial_tomography.simulation.plates import cycle_game
from radial_tomography.studies.endpoints import ORDER, POTENTIAL


def lattice(size: int) -> Lattice:
    return discretise(
        Front(size, POTENTIAL, cycle_game(4, 0.5), ORDER), rng=np.random.default_rng(0)
    )


def grow_front_only(own: Lattice) -> np.ndarray:
    """Keep a list of the empty sites beside the colony, and update the contacts of new cells."""
    size = len(own.labels)
    around, reach = DY * size + DX, IN_REACH[:, 1] * size + IN_REACH[:, 0]
    labels, bonus = np.zeros(size**2, np.uint8), np.zeros(size**2, np.int64)
    unlisted = np.pad(np.ones((size - 2 * MARGIN,) * 2, bool), MARGIN).ravel()
    born = np.flatnonzero(own.labels)
    kinds, front, grown, step = own.labels.take(born), born[:0], 0, 0
    unlisted[born] = False
    while True:
        near = born[:, None] + reach
        gains = own.payoff[labels[near], kinds[:, None]]
        np.add.at(bonus, near[gains != 0], gains[gains != 0])
        labels[born] = kinds
        bonus[born] = own.payoff[kinds[:, None], labels[near]].sum(axis=1)
        if grown >= own.target:
            return labels.reshape(size, size)
        beside = (born[:, None] + around).ravel()
        fresh = np.unique(beside[unlisted[beside]])
        unlisted[fresh], front = False, np.r_[front, fresh]
        near = front[:, None] + around
        held, rates = labels[near], own.rates[own.stage(grown)]
        fitness = np.clip(rates[held] + (bonus[near] >> REACH_SHIFT), 0, own.ceiling)
        bits = random_bits(own.key, step, front.astype(np.uint64))
        taken = (bits >> 32).view(np.int64) < fitness @ WEIGHT * own.gain
        chance = (bits[taken] & 0xFFFFFFFF).astype(np.int64)
        kinds = parents(held[taken], fitness[taken], own.chirality, chance)
        born, front = front[taken], front[~taken]
        grown, step = grown + len(born), step + 1


if __name__ == "__main__":
    grow_on_cpu(lattice(128))
    runs = {}
    for size in (1024, 2048, 4096):
        runs[size] = fastest(partial(grow_on_cpu, lattice(size)), 3)
        print(f"compiled, {size}²: {runs[size]['seconds']} s", flush=True)
    baseline = fastest(lambda: grow_front_only(lattice(1024)), 3)
    if not np.array_equal(baseline["outcome"], runs[1024]["outcome"]):
        raise SystemExit("the two versions grew different colonies")
    summary = {
        "speedup": round(baseline["seconds"] / runs[1024]["seconds"], 1),
        "numpy_seconds": baseline["seconds"],
        "nanoseconds_per_site": {
            size: round(1e9 * run["seconds"] / size**2, 1) for size, run in runs.items()
        },
    }
    print(json.dumps(summary))
