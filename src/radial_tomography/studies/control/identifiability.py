"""Identifiability at the sweep's chosen design: from geometry alone, then with calibration."""

from pathlib import Path

import numpy as np

from ...control.identifiability import RESOLVED, information, jacobians
from ...control.model import PARAMETERS
from ...files import write_json
from .common import chosen_by


def run(out: Path, after: list[Path], *, steps: int) -> None:
    """Write `metrics.json`. `after` is the sweep."""
    earlier, design, induction = chosen_by(after[0], steps)
    geometry, calibration = jacobians(design, induction, earlier["payoff"], earlier["cells"])
    found = {
        "geometry": information(geometry),
        "with_calibration": information(np.r_[geometry, calibration]),
    }
    write_json(out / "metrics.json", {"parameters": PARAMETERS, "rank_tolerance": RESOLVED} | found)
