"""Pooling in the workflow: a group of the sample sheet, or the user's replicate table."""

from pathlib import Path

from ..files import write_json
from ..replicates.plates import read_replicates
from ..replicates.pool import BCA_PLATES, pool
from ..report.pool import pooled_sentence, write_pool

NOT_RUN = "No replicate table was given. Name one with --config 'replicates={table: FILE}'."


def run(out: Path, plates: list[Path], *, seed: int, alpha: float, margin: float) -> None:
    """Write the files of `rit pool`, and `status.json`, which says whether n ≥ 30 was reached."""
    if not plates:
        write_json(out / "status.json", {"status": "not run", "reason": NOT_RUN})
        return
    pooled = pool(read_replicates(plates), alpha=alpha, margin=margin, seed=seed)
    write_pool(pooled, out)
    fewest = min((flow.plates for flow in pooled.flows), default=0)
    status = {"status": "run", "verdict": pooled.verdict, "fewest_plates": fewest}
    write_json(
        out / "status.json", status | {"enough_for_the_papers_validation": fewest >= BCA_PLATES}
    )
    print(f"{out.name}: {pooled.verdict}. {pooled_sentence(pooled)}")
