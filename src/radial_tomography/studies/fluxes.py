"""What the two samplers' rules share."""

from pathlib import Path
from typing import Any

import numpy as np

from ..io.files import plain, read_json
from ..metabolism import polytope as stored
from ..metabolism.convergence import overall, summarise, write_summary
from ..metabolism.polytope import Polytope


def prepared(metrics: Path, archive: Path) -> tuple[Polytope, np.ndarray, str]:
    """From the rule `warmup`: its polytope, the columns to report, and what model this is."""
    polytope, earlier = stored.load(archive), read_json(metrics)
    watched = np.flatnonzero(np.isin(polytope.system.names, earlier["watched"]))
    return polytope, watched, earlier["note"]


def report_fluxes(table: Path, names: np.ndarray, draws: np.ndarray) -> dict[str, Any]:
    """Write the summary of draws (chains, draws, fluxes), and return its verdict."""
    rows = summarise(names, draws)
    write_summary(table, rows)
    return plain(overall(rows))
