"""One chunk of the Monte Carlo. Its stream depends on its number alone, so chunks resume."""

from pathlib import Path
from typing import Any

import numpy as np

from ...control import model
from ...control.moments import perturbed, solve_moments
from ...devices import resolve_device
from ...files import write_json
from ...seeds import stream
from .common import chosen_by

# The paper's two marks of success.
MIN_REDUCTION, MIN_RETENTION = 0.4, 0.85
BINS = {"reduction": np.linspace(0, 1, 51), "retention": np.linspace(0, 1.6, 65)}
CURVE_SPREADS, CURVE_SHARE = (0.0, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6), 50


def run(
    out: Path,
    after: list[Path],
    cores: int,
    *,
    seed: int,
    device: str,
    chunk: int,
    trajectories: int,
    steps: int,
    spread: float,
    noise: float,
) -> None:
    """Write `metrics.json`: counts that add up over chunks. `after` is the adjoint."""
    earlier, design, induction = chosen_by(after[0], steps)
    payoff, rng = earlier["payoff"], stream(seed, "montecarlo", chunk)
    without = solve_moments(model.BASELINE[:, None], induction, payoff, noise=0.0, key=np.uint64(0))

    def counts(spread: float, count: int) -> dict[str, Any]:
        designs, key = (
            perturbed(design, spread, count, rng=rng),
            rng.integers(2**64, dtype=np.uint64),
        )
        outcome = solve_moments(
            designs, induction, payoff, noise=noise, key=key, cores=cores, device=device
        )
        values = {"reduction": outcome.reduction(without.undesired), "retention": outcome.retention}
        reduced, retained = (
            values["reduction"] >= MIN_REDUCTION,
            values["retention"] >= MIN_RETENTION,
        )
        found = {
            "trajectories": count,
            "reduced": reduced.sum(),
            "retained": retained.sum(),
            "succeeded": (reduced & retained).sum(),
        }
        return found | {
            name: np.histogram(values[name].clip(0, edges[-1]), edges)[0]
            for name, edges in BINS.items()
        }

    main = counts(spread, trajectories)
    curve = [counts(level, -(-trajectories // CURVE_SHARE)) for level in CURVE_SPREADS]
    about = {"device": resolve_device(device), "steps": steps, "spread": spread, "noise": noise}
    write_json(out / "metrics.json", {"about": about, "main": main, "curve": curve})
