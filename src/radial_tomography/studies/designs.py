"""What the control studies hand to each other."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..control.model import FAMILIES, PARAMETERS, Outcome, induction_table
from ..io.files import read_json

# The paper's two marks of success.
MIN_REDUCTION, MIN_RETENTION = 0.4, 0.85
BINS = {"reduction": np.linspace(0, 1, 51), "retention": np.linspace(0, 2, 81)}
CURVE_SPREADS, CURVE_SHARE = (0.0, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6), 50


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


@dataclass(frozen=True)
class Chosen:
    """The design that the sweep or the adjoint chose, and the problem that it was chosen for."""

    design: np.ndarray
    family: str
    induction: np.ndarray
    game: np.ndarray
    game_se: np.ndarray
    cells: int


def chosen_by(metrics: Path, steps: int) -> Chosen:
    """Read it, with its induction on `steps` steps."""
    earlier = read_json(metrics)
    design, induction = unpack(earlier["chosen"], steps)
    game, se = (np.array(earlier[key]) for key in ("game", "game_se"))
    return Chosen(design, earlier["chosen"]["family"], induction, game, se, earlier["cells"])


def problem_of(earlier: dict[str, Any]) -> dict[str, Any]:
    """What a study hands on of the forcing."""
    return {key: earlier[key] for key in ("strains", "payoff", "game", "game_se")}
