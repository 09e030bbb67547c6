"""The compiled frozen front against the same model in whole-grid NumPy, on one core.

Both must give the same labels. Compilation is not timed.
"""

import json
from functools import partial

import numpy as np
from harness import fastest

from radial_tomography.simulation.front.cpu import grow_on_cpu
from radial_tomography.simulation.front.model import Front, Lattice, discretise
from radial_tomography.simulation.front.reference import grow_whole_grid
from radial_tomography.simulation.plates import cycle_game
from radial_tomography.studies.endpoints import ORDER, POTENTIAL


def lattice(size: int) -> Lattice:
    return discretise(
        Front(size, POTENTIAL, cycle_game(4, 0.5), ORDER), rng=np.random.default_rng(0)
    )


if __name__ == "__main__":
    grow_on_cpu(lattice(128))
    runs = {}
    for size in (1024, 2048, 4096):
        runs[size] = fastest(partial(grow_on_cpu, lattice(size)), 3)
        print(f"compiled, {size}²: {runs[size]['seconds']} s", flush=True)
    baseline = fastest(lambda: grow_whole_grid(lattice(1024)), 1)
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
