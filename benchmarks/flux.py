"""Checked hit-and-run transitions, and their warm-up, against cobra's ACHR on one core.

The model is cobra's iJO1366, or the SBML file and medium given as arguments. cobra's warm-up
takes most of the time. Its transitions are not checked against the equalities; ours are.
"""

import json
import sys
import time

import cobra
import numpy as np
from threadpoolctl import threadpool_limits

from radial_tomography.metabolism.achr import sample_achr
from radial_tomography.metabolism.models import configured
from radial_tomography.metabolism.polytope import warm_up
from radial_tomography.metabolism.system import system_of

CHAINS, TRANSITIONS, COBRA_TRANSITIONS = 2048, 1_000_000, 20_000


def timed(label, work):
    start = time.perf_counter()
    outcome = work()
    seconds = time.perf_counter() - start
    print(f"{label}: {seconds:.2f} s", flush=True)
    return outcome, seconds


def main(source="iJO1366", medium=None):
    model = configured(source, medium, 0.0, [])
    polytope, warm = timed("our warm-up", lambda: warm_up(system_of(model)))
    exchanges = np.isin(polytope.system.names, [r.id for r in model.boundary])
    watched = np.flatnonzero(exchanges & polytope.varying)  # as the rule records
    sample_achr(polytope, watched, chains=64, transitions=64, seed=0)  # compiles
    walk, seconds = timed(
        "our transitions",
        lambda: sample_achr(polytope, watched, chains=CHAINS, transitions=TRANSITIONS, seed=0),
    )
    assert walk.failed_checks == 0
    theirs, their_warm = timed(
        "cobra's warm-up", lambda: cobra.sampling.ACHRSampler(model, thinning=100, seed=1)
    )
    _, their_seconds = timed("cobra's transitions", lambda: theirs.sample(COBRA_TRANSITIONS // 100))
    rate, their_rate = walk.transitions / seconds, COBRA_TRANSITIONS / their_seconds
    summary = {
        "reactions": len(model.reactions),
        "transitions_per_second": round(rate),
        "cobra_transitions_per_second": round(their_rate),
        "warmup_speedup": round(their_warm / warm, 1),
        "speedup": round(rate / their_rate, 1),
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*sys.argv[1:])
