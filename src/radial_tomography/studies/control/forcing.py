"""The forcing of all control studies."""

from pathlib import Path

from ...control.forcing import read_forcing
from ...files import write_json


def run(out: Path, after: list[Path], *, gain: float) -> None:
    """Write `metrics.json` from the `result.json` that comes first in `after`."""
    write_json(out / "metrics.json", read_forcing(after[0], gain=gain))
