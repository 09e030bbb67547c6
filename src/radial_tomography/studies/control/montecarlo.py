"""The Monte Carlo's chunks, added up."""

from pathlib import Path
from typing import Any

import numpy as np

from ...files import read_json, write_json
from ...inference.rates import Rate, rate_of
from .chunk import BINS, CURVE_SPREADS, MIN_REDUCTION, MIN_RETENTION

RELIABLE = 0.9


def _rate(parts: list[dict[str, Any]], key: str = "succeeded") -> Rate:
    return rate_of(sum(part[key] for part in parts), sum(part["trajectories"] for part in parts))


def run(out: Path, after: list[Path]) -> None:
    """Write `metrics.json`. `after` is every chunk."""
    chunks = [read_json(path) for path in after]
    mains = [chunk["main"] for chunk in chunks]
    curve = [_rate([chunk["curve"][k] for chunk in chunks]) for k in range(len(CURVE_SPREADS))]
    metrics = chunks[0]["about"] | {
        "thresholds": {"reduction": MIN_REDUCTION, "retention": MIN_RETENTION},
        **{key: _rate(mains, key) for key in ("succeeded", "reduced", "retained")},
        "chunks": [_rate([main]) for main in mains],
        "histograms": {
            name: {"edges": edges, "counts": np.sum([m[name] for m in mains], axis=0)}
            for name, edges in BINS.items()
        },
        "curve": {"spread": CURVE_SPREADS, "succeeded": curve},
        "first_spread_below_90_percent": next(
            (s for s, r in zip(CURVE_SPREADS, curve, strict=True) if r.rate < RELIABLE), None
        ),
    }
    write_json(out / "metrics.json", metrics)
