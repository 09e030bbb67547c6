"""The audit: is a run whole and current, and does it agree with the reference?"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..configuration import portable
from ..meaning import checksum
from . import integrity
from .manifest import Job, Manifest, read_jobs, read_manifest
from .tolerances import TABLES, Rules, differences, leaves, read_fields

CARVED = "metabolism/reconstruction/model.xml"
NO_REFERENCE = "this scale has no reference: `make reference` stores one"


@dataclass
class Report:
    """Each problem starts with its kind and its file."""

    problems: list[str] = field(default_factory=list)
    identical: list[str] = field(default_factory=list)
    within_tolerance: list[str] = field(default_factory=list)
    not_compared: dict[str, str] = field(default_factory=dict)  # file: why


def _config_changes(kind: str, ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> Iterator[str]:
    mine, other = (dict(leaves(portable(config))) for config in (ours, theirs))
    for key, how in differences("config", mine, other):
        yield f"{kind}: the run's config {key} {how}"


def _ancestry(jobs: Mapping[str, Job]) -> dict[str, set[str]]:
    """Each job with all that it descends from."""
    maker = {file: name for name, job in jobs.items() for file in job.outputs}
    lines: dict[str, set[str]] = {}

    def line(name: str) -> set[str]:
        if name not in lines:
            parents = {maker[file] for file in jobs[name].inputs.results if file in maker}
            lines[name] = {name}.union(*map(line, parents))
        return lines[name]

    return {name: line(name) for name in jobs}


def _must_repeat(ours: Job, theirs: Job) -> bool:
    """Whether a job ran on the reference's processor and packages."""
    shared = ours.packages.keys() & theirs.packages.keys()
    return (ours.processor, ours.device, theirs.device) == (theirs.processor, "cpu", "cpu") and all(
        ours.packages[package] == theirs.packages[package] for package in shared
    )


def _other_ground(name: str, ours: Job, theirs: Job | None) -> str | None:
    """Why a job, and all after it, cannot be held to the reference."""
    if theirs is None:
        return f"the reference has no job {name}"
    if sorted(ours.inputs.outside.values()) != sorted(theirs.inputs.outside.values()):
        return f"the job {name} had other outside data than in the reference"
    if ours.outputs.get(CARVED) != theirs.outputs.get(CARVED) and not _must_repeat(ours, theirs):
        return "on this processor and these packages, CarveMe's search ended at another model"
    return None


def _compare(report: Report, file: str, run: Path, reference: Path, rules: Rules | None) -> None:
    """A file whose bytes differ from the reference's. Without `rules` they were promised."""
    found: list[tuple[str, str]] = []
    stored = (reference / file).is_file() and file.endswith(TABLES)
    if stored:
        try:
            fields = read_fields(run / file), read_fields(reference / file)
            found = list(differences(file, *fields, rules or ()))
        except ValueError:
            found = [("its content", "cannot be read")]
    report.problems += [f"differs: {file}: {key} {how}" for key, how in found]
    if found:
        return
    if rules is None:
        report.problems.append(f"differs: {file} has other bytes than the reference")
    elif stored:
        report.within_tolerance.append(file)
    else:
        report.not_compared[file] = "on another platform only tables are compared"


def _compare_jobs(
    report: Report,
    folders: tuple[Path, Path],
    ours: Mapping[str, Job],
    theirs: Manifest,
    rules: Rules,
    names: Collection[str],
) -> None:
    """Hold the jobs `names` of a run to a reference; `folders` are those of the two."""
    run, lines = folders[0], _ancestry(ours)
    for name in names:
        line, outputs = sorted(lines[name]), ours[name].outputs
        why = next(
            filter(None, (_other_ground(n, ours[n], theirs.jobs.get(n)) for n in line)), None
        )
        stored = theirs.jobs[name].outputs if name in theirs.jobs else {}
        if not why:
            lacking = [file for file in stored if file not in outputs]
            report.problems += [f"missing: {file}, which the reference has" for file in lacking]
        for file in (file for file in outputs if (run / file).is_file()):
            if checksum(run / file) == stored.get(file):
                report.identical.append(file)
            elif why:
                report.not_compared[file] = why
            else:
                promised = all(_must_repeat(ours[n], theirs.jobs[n]) for n in line)
                _compare(report, file, *folders, None if promised else rules)


def audit(
    run: Path, reference: Path, rules: Rules, *, config: Mapping[str, Any], plan: Mapping[str, str]
) -> Report:
    """Check `run` against its manifest, the current `config` and `plan`, and a reference."""
    ours, theirs = (
        read_manifest(run, "run the workflow first"),
        read_manifest(reference, NO_REFERENCE),
    )
    report = Report(list(integrity.of_run(run, ours.jobs, {})))
    report.problems += _config_changes("stale", ours.config, config)
    report.problems += [
        f"stale: manifest.json was made before {name} changed"
        for name, _ in differences("plan", ours.plan, plan)
    ]
    report.problems += integrity.of_reference(reference, theirs)
    if changes := list(_config_changes("differs", ours.config, theirs.config)):
        report.problems += changes
        return report
    report.problems += [f"missing: the job {name}" for name in theirs.jobs if name not in ours.jobs]
    _compare_jobs(report, (run, reference), ours.jobs, theirs, rules, ours.jobs)
    return report


def audit_jobs(
    run: Path, records: list[Path], reference: Path, rules: Rules, *, config: Mapping[str, Any]
) -> Report:
    """Check just the jobs of `records`, whose inputs are the reference's where it has them."""
    theirs, names = read_manifest(reference, NO_REFERENCE), read_jobs(run, records)
    ours = read_jobs(run, (run / "records").rglob("*.json"), also=[reference])
    lines = _ancestry(ours)
    ours = {other: ours[other] for name in names for other in lines[name]}
    report = Report(
        list(integrity.of_run(run, {name: ours[name] for name in names}, _made(ours, theirs)))
    )
    report.problems += integrity.of_reference(reference, theirs)
    report.problems += _config_changes("differs", config, theirs.config)
    _compare_jobs(report, (run, reference), ours, theirs, rules, names)
    if not (report.problems or report.identical or report.within_tolerance):
        report.problems.append("missing: nothing could be compared, for the reason given above")
    return report


def _made(ours: Mapping[str, Job], theirs: Manifest) -> dict[str, str]:
    """The checksums of the inputs that one job may have had: the reference's where it has them."""
    return {
        file: digest for job in ours.values() for file, digest in job.outputs.items()
    } | theirs.stored
