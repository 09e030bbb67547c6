"""The audit of a stored reference on its own, with no study run."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...io.files import plain, read_json
from ..meaning import code_digest
from ..paper.fields import find
from . import integrity
from .manifest import Job, Manifest
from .record import ROOT

UNLISTED = ("manifest.json", "costs.csv")


def _ledger(reference: Path, groups: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """The ledger's numbers that are not those of the files that it names."""
    entries = {name: own for group in groups for name, own in group["claims"].items()}
    for claim in read_json(reference / "paper/ledger.json")["claims"]:
        if not claim["field"] or claim["ours"] is None:
            continue
        how = {k: v for k, v in entries.get(claim["name"], {}).items() if k in ("take", "over")}
        found = plain(find(reference, how | {key: claim[key] for key in ("file", "field")}).value)
        if found != claim["ours"]:
            yield (
                f"differs: the ledger of {reference} has {claim['name']} = {claim['ours']!r}, but "
                f"{claim['file']} gives {found!r}"
            )


def problems(reference: Path, manifest: Manifest, claims: Iterable[Mapping[str, Any]]) -> list[str]:
    """What is wrong with a reference's files and with its ledger."""
    found = list(integrity.of_reference(reference, manifest))
    listed = {reference / file for file in (*manifest.stored, *UNLISTED)}
    found += [
        f"tampered: {path} is not in its manifest; remove it"
        for path in sorted(reference.rglob("[!.]*"))
        if path.is_file() and path not in listed
    ]
    try:
        found += _ledger(reference, claims)
    except (OSError, ValueError, LookupError, TypeError):
        found.append(f"missing: the ledger of {reference}, or a file that it names, is unreadable")
    return found


def _changed(job: Job) -> bool:
    if job.code is None:
        return True
    script, env = ROOT / job.code.script, ROOT / job.code.env
    same = script.is_file() and env.is_file() and code_digest(script, env) == job.code.digest
    return not same or bool(integrity.changed_in_repository(job))


def changed_rules(manifest: Manifest) -> list[str]:
    """The rules whose code, pins or resources are not known to be those of the reference."""
    names = (name for name, job in manifest.jobs.items() if _changed(job))
    return sorted({"montecarlo_chunk" if name.startswith("chunks/") else name for name in names})
