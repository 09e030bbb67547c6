"""What the control studies hand to each other."""

from pathlib import Path
from typing import Any

import numpy as np

from ...control.model import FAMILIES, PARAMETERS, Outcome, induction_table
from ...files import read_json


def describe(
    design: np.ndarray, family: str, outcome: Outcome, baseline: Outcome, k: int = 0
) -> dict[str, Any]:
    """One design, and entry k of its outcomes, as it is stored."""
    return {
        "family": family,
        **dict(zip(PARAMETERS, design.tolist(), strict=True)),
        "reduction": outcome.reduction(baseline.undesired)[k],
        "retention": outcome.retention[k],
        "retention_over_baseline": (outcome.beneficial / baseline.beneficial)[k],
        "exposure": outcome.exposure[k],
        "objective": outcome.objective(baseline.undesired)[k],
    }


def unpack(stored: dict[str, Any], steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The parameters (4,) and the induction (steps,) of a stored design."""
    return np.array([stored[name] for name in PARAMETERS]), induction_table(steps)[
        FAMILIES.index(stored["family"])
    ]


def chosen_by(metrics: Path, steps: int) -> tuple[dict[str, Any], np.ndarray, np.ndarray]:
    """The metrics of the sweep or the adjoint, and their chosen design, unpacked."""
    earlier = read_json(metrics)
    return earlier, *unpack(earlier["chosen"], steps)
