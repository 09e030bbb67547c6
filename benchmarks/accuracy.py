"""Score the whole pipeline on every picture of known truth.

Outside pictures are read from the folder in RIT_TEST_DATA. With --held-out, the part that is kept
for the end of a change is scored instead: altered copies of the public pictures, and other seeds.
"""

import argparse
import json
import os
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from known import Case, generated, outside
from scipy.optimize import linear_sum_assignment

from radial_tomography import Result, Settings, analyze
from radial_tomography.compute.parallel import available_cores, run_all
from radial_tomography.studies.mechanisms import EQUAL, MECHANISMS, SWEEPS

OFF_CENTER = 0.06  # of the shorter side


def identities(result: Result, case: Case) -> dict[str, int]:
    """Each strain's index in the true game."""
    names = [strain.name for strain in result.strains]
    if case.marks and isinstance(case.marks[0], str):
        found = {name: case.marks.index(name) for name in names if name in case.marks}
    elif case.marks and names:
        colors = np.array([strain.rgb for strain in result.strains], float)
        rows, columns = linear_sum_assignment(((colors[:, None] - case.marks) ** 2).sum(axis=2))
        found = {names[row]: int(column) for row, column in zip(rows, columns, strict=True)}
    else:
        found = {}
    last = len(case.game) - 1 if case.game else 0
    return {name: found.get(name, last) for name in names}


def grades(result: Result, case: Case) -> dict[str, bool]:
    """What was right and wrong in one result."""
    index = identities(result, case)
    signs = [case.game[index[o.winner]][index[o.loser]] for o in result.outcomes if case.game]
    found = bool(result.strains) and not result.colonies
    known = found and result.center and case.center
    off = np.hypot(*np.subtract(result.center, case.center)) if known else 0
    misplaced = off > OFF_CENTER * min(result.provenance["size"])
    misread = found and (result.geometry == "linear") != (case.shape == "linear")
    return {
        "has_winner": bool(case.game and np.any(case.game)),
        "right_winner": bool(signs) and min(signs) > 0,
        "wrong_winner": bool(signs) and min(signs) < 0,
        "false_winner": 0 in signs,
        "false_cycle": result.verdict == "cyclic" and not case.cyclic,
        "strain_count": found and case.strains not in (None, len(result.strains)),
        "geometry": bool(misplaced or misread or result.colonies),
        "flows": bool(result.flows),
        "unfounded_flows": bool(result.flows) and case.expect == "abstain",
        "to_trace": case.expect == "trace",
        "refused_flows": not result.flows and case.expect == "trace",
        "no_answer": not (result.flows or result.shares),
    }


def scored(case: Case) -> dict[str, Any]:
    """One row of the table."""
    start = time.perf_counter()
    result = analyze(case.files, Settings(**case.settings))
    seconds = time.perf_counter() - start
    said = "; ".join(f"{o.winner} > {o.loser} ({o.basis})" for o in result.outcomes)
    reason = result.reason.code if result.reason else ""
    return {"group": case.group, "name": case.name, **grades(result, case)} | {
        "seconds": seconds,
        "outcomes": said,
        "reason": reason,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--held-out", action="store_true")
    parser.add_argument("--colonies", type=int, default=8, help="grown by each mechanism")
    parser.add_argument("--only", default="", help="the groups whose names hold this text")
    parser.add_argument("--table", type=Path, help="write a row for each picture to this CSV file")
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir()) / "rit-accuracy")
    given, cores = parser.parse_args(), available_cores()
    given.cache.mkdir(exist_ok=True)
    data = os.environ.get("RIT_TEST_DATA")
    cases = outside(Path(data), given.cache, given.held_out) if data else []
    if not data:
        print("Outside pictures: not run, since RIT_TEST_DATA is not set.")
    tasks = [(n, k) for n in MECHANISMS if given.only in n for k in range(given.colonies)]
    grow = partial(generated, given.cache, given.held_out)
    cases += [case for own in run_all(grow, tasks, label="Growing", cores=cores) for case in own]
    cases = [case for case in cases if given.only in case.group]
    table = pd.DataFrame(run_all(scored, cases, label="Scoring", cores=cores))
    if given.table:
        table.to_csv(given.table, index=False)
    counts = table.assign(pictures=1).groupby("group", sort=False).sum(numeric_only=True)
    print(counts.round().astype(int).to_string())
    parts = {"equal": [*EQUAL], "sweeps": [*SWEEPS]}
    parts["outside"] = [name for name in counts.index if name not in MECHANISMS]
    totals = {k: counts[counts.index.isin(own)].sum().round().to_dict() for k, own in parts.items()}
    print(json.dumps(totals))


if __name__ == "__main__":
    main()
