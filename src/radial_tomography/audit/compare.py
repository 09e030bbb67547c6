"""The audit: is a run whole and current, and does it agree with the reference?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import read_json
from .manifest import FORMAT
from .record import ROOT, checksum
from .tolerances import TABLES, Rules, differences, leaves, read_fields

# These say where a run finds things, or what it adds. The jobs' own inputs are compared instead.
PLACES = ("data_dir", "download", "device", "samples", "sources")
TIMED = "reconstruction"  # a solver that is stopped by the clock need not repeat itself
CARVED = "metabolism/reconstruction/model.xml"
Job = Mapping[str, Any]


@dataclass
class Report:
    """Each problem starts with its kind and its file."""

    problems: list[str] = field(default_factory=list)
    identical: list[str] = field(default_factory=list)
    within_tolerance: list[str] = field(default_factory=list)
    not_compared: dict[str, str] = field(default_factory=dict)  # file: why


def portable(config: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a config that decides the results."""
    return {key: value for key, value in config.items() if key not in PLACES}


def read_manifest(folder: Path, remedy: str) -> dict[str, Any]:
    """The manifest in a folder."""
    path = folder / "manifest.json"
    try:
        manifest = read_json(path)
    except (OSError, ValueError):
        raise InputError(f"missing: {path} is absent or unreadable; {remedy}") from None
    whole = isinstance(manifest, dict) and {"format", "config", "plan", "jobs"} <= manifest.keys()
    if not whole or manifest["format"] != FORMAT:
        raise InputError(f"{path}: this is no manifest of format {FORMAT}; {remedy}")
    return manifest


def _written(path: Path) -> list[str] | None:
    """The checksums in a job's record, which is newer than the manifest if the job ran alone."""
    try:
        return list(read_json(path)["outputs"].values())
    except (OSError, ValueError, KeyError, TypeError):
        return None


def integrity(run: Path, jobs: Mapping[str, Job]) -> Iterator[str]:
    """The files of a run that are missing, tampered with or stale."""
    made = {file: digest for job in jobs.values() for file, digest in job["outputs"].items()}
    for name, job in jobs.items():
        if (written := _written(run / f"records/{name}.json")) is None:
            yield f"missing: records/{name}.json is absent or unreadable"
        for file, digest in job["outputs"].items():
            if not (run / file).is_file():
                yield f"missing: {file}"
            elif (found := checksum(run / file)) == digest:
                continue
            elif found in (written or ()):
                yield f"stale: manifest.json was made before the job {name} rewrote {file}"
            else:
                yield f"tampered: {file} is not what the job {name} wrote"
        inputs = job["inputs"]
        changed = [file for file, digest in inputs["results"].items() if made.get(file) != digest]
        changed += [
            file
            for file, digest in inputs["repository"].items()
            if not (ROOT / file).is_file() or checksum(ROOT / file) != digest
        ]
        # An auditor may have the results without the outside data.
        changed += [
            file
            for file, digest in inputs["outside"].items()
            if Path(file).exists() and checksum(Path(file)) != digest
        ]
        if changed:
            first = next(iter(job["outputs"]))
            yield f"stale: {first} was made before {', '.join(changed)} changed"


def _config_changes(kind: str, ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> Iterator[str]:
    mine, other = (dict(leaves(portable(config))) for config in (ours, theirs))
    for key, how in differences("config", mine, other):
        yield f"{kind}: the run's config {key} {how}"


def _ancestry(jobs: Mapping[str, Job]) -> dict[str, set[str]]:
    """Each job with all that it descends from."""
    maker = {file: name for name, job in jobs.items() for file in job["outputs"]}
    lines: dict[str, set[str]] = {}

    def line(name: str) -> set[str]:
        if name not in lines:
            parents = {maker[file] for file in jobs[name]["inputs"]["results"] if file in maker}
            lines[name] = {name}.union(*map(line, parents))
        return lines[name]

    return {name: line(name) for name in jobs}


def _must_repeat(name: str, ours: Job, theirs: Job) -> bool:
    """Whether a job ran on the reference's platform, and no clock cut it short elsewhere."""
    shared = ours["packages"].keys() & theirs["packages"].keys()
    keys = "processor", "device", *["outputs"] * (name == TIMED)
    return all(ours[key] == theirs[key] for key in keys) and all(
        ours["packages"][package] == theirs["packages"][package] for package in shared
    )


def _other_ground(name: str, ours: Job, theirs: Job) -> str | None:
    """Why a job, and all after it, cannot be held to the reference."""
    if sorted(ours["inputs"]["outside"].values()) != sorted(theirs["inputs"]["outside"].values()):
        return f"the job {name} had other outside data than in the reference"
    if ours["outputs"].get(CARVED) != theirs["outputs"].get(CARVED):
        return "CarveMe's solver stopped at another model than in the reference"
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


def audit(
    run: Path, reference: Path, rules: Rules, *, config: Mapping[str, Any], plan: Mapping[str, str]
) -> Report:
    """Check `run` against its manifest, the current `config` and `plan`, and a reference."""
    ours = read_manifest(run, "run the workflow first")
    theirs = read_manifest(reference, "this scale has no reference: `make reference` stores one")
    report = Report(list(integrity(run, ours["jobs"])))
    report.problems += _config_changes("stale", ours["config"], config)
    report.problems += [
        f"stale: manifest.json was made before {name} changed"
        for name, _ in differences("plan", ours["plan"], plan)
    ]
    report.problems += [
        f"tampered: {reference / file} is not what its manifest lists; restore it with git"
        for file, digest in theirs["stored"].items()
        if not (reference / file).is_file() or checksum(reference / file) != digest
    ]
    if changes := list(_config_changes("differs", ours["config"], theirs["config"])):
        report.problems += changes
        return report
    report.problems += [
        f"missing: the job {name}" for name in theirs["jobs"] if name not in ours["jobs"]
    ]
    pairs = {
        name: (job, theirs["jobs"][name])
        for name, job in ours["jobs"].items()
        if name in theirs["jobs"]
    }
    for name, line in _ancestry(ours["jobs"]).items():
        grounds = [
            _other_ground(other, *pairs[other])
            if other in pairs
            else f"the reference has no job {other}"
            for other in sorted(line)
        ]
        why = next(filter(None, grounds), None)
        outputs = ours["jobs"][name]["outputs"]
        if not why:
            lacking = [file for file in theirs["jobs"][name]["outputs"] if file not in outputs]
            report.problems += [f"missing: {file}, which the reference has" for file in lacking]
        for file in outputs:
            if not (run / file).is_file():
                continue
            if name in pairs and checksum(run / file) == pairs[name][1]["outputs"].get(file):
                report.identical.append(file)
            elif why:
                report.not_compared[file] = why
            else:
                promised = all(_must_repeat(other, *pairs[other]) for other in line)
                _compare(report, file, run, reference, None if promised else rules)
    return report
