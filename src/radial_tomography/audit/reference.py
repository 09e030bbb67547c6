"""Storing a run as the reference of its scale."""

import csv
import shutil
import tempfile
from pathlib import Path

from ..errors import InputError
from ..files import write_csv, write_json
from .compare import integrity, portable, read_manifest
from .tolerances import TABLES

UNLICENSED = ("publicaudit", "agar", "agar_probe")  # their outside images may not be passed on


def _costs(run: Path, jobs: list[str]) -> list[tuple[str, int, int]]:
    """Seconds and peak megabytes of each job that Snakemake measured."""
    rows = []
    for name in jobs:
        if (path := run / f"benchmarks/{name}.tsv").exists():
            (row,) = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
            rows.append(
                (name, round(float(row["s"])), round(float(row["max_rss"].strip("NA-") or 0)))
            )
    return rows


def store(run: Path, reference: Path) -> None:
    """Copy the tables, the PNG figures and the PDF, with a manifest that names no local path."""
    manifest = read_manifest(run, "run the workflow first")
    jobs = manifest["jobs"]
    if problem := next(integrity(run, jobs), None):
        raise InputError(f"{problem}; run the workflow again")
    if manifest["uncommitted_changes"]:
        raise InputError(
            f"{run} was made from uncommitted code; commit it, delete manifest.json and run again"
        )
    for name, job in jobs.items():
        outside = job["inputs"]["outside"]
        if outside and (name in UNLICENSED or name.startswith("samples/")):
            raise InputError(f"the job {name} used outside images; run without them")
        job["inputs"]["outside"] = {Path(path).name: digest for path, digest in outside.items()}
        del job["inputs"]["repository"]  # the commit stands for these
    manifest["config"] = portable(manifest["config"])
    manifest["stored"] = {
        file: digest
        for job in jobs.values()
        for file, digest in job["outputs"].items()
        if file.endswith((*TABLES, "results.pdf", ".tex"))
        or (file.startswith("figures/") and file.endswith(".png"))
    }
    reference.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=reference.parent) as holder:
        staged = Path(holder, "new")
        for file in manifest["stored"]:
            (staged / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(run / file, staged / file)
        write_json(staged / "manifest.json", manifest)
        write_csv(staged / "costs.csv", ("job", "seconds", "megabytes"), _costs(run, list(jobs)))
        if reference.exists():
            reference.rename(Path(holder, "old"))
        staged.rename(reference)
