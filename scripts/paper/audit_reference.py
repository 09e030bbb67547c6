"""Check the committed references alone: their checksums, and each ledger against its sources."""

import textwrap
from pathlib import Path

import yaml

from radial_tomography.errors import InputError
from radial_tomography.pipeline.audit.committed import changed_rules, problems
from radial_tomography.pipeline.audit.manifest import read_manifest
from radial_tomography.pipeline.script import run_script


def run(references: Path, claims: Path) -> None:
    """Audit each folder of `references`, and write nothing. Changed code is named, and no fault."""
    groups, found = yaml.safe_load(claims.read_text("utf-8")), []
    folders = [path for path in sorted(references.glob("[!.]*")) if path.is_dir()]
    if not folders:
        raise InputError(f"{references} holds no reference; restore it with git")
    for folder in folders:
        manifest = read_manifest(folder, "restore it with git")
        found += problems(folder, manifest, groups)
        print(f"{folder}: {len(manifest.stored)} files, from commit {manifest.commit}.")
        if not any(job.code for job in manifest.jobs.values()):
            print("  It has no digests of its code, so any rule may have changed since.")
        elif changed := changed_rules(manifest):
            print(textwrap.fill(f"  The code has changed since for: {', '.join(changed)}", 100))
    print(*found, sep="\n", flush=True)
    if found:
        raise InputError(f"The audit of the references failed, with {len(found)} problems.")
    print("The audit of the references passed.")


if __name__ == "__main__":
    run_script(run)
