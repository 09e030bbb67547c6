"""What one job read and wrote, and on what. Every rule runs this last, in its own env."""

import argparse
import hashlib
import json
import os
import platform
import re
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

from ..files import sha256, write_text

ROOT = Path(__file__).parents[3]
# These change which instructions the numerical libraries use.
KERNEL_SWITCHES = (
    "ATEN_CPU_CAPABILITY",
    "MKL_ENABLE_INSTRUCTIONS",
    "NPY_DISABLE_CPU_FEATURES",
    "NUMBA_CPU_NAME",
    "OPENBLAS_CORETYPE",
)


def checksum(path: Path) -> str:
    """The SHA-256 of a file, or of the names and checksums of a folder's files."""
    if path.is_dir():
        inside = {str(p.relative_to(path)): checksum(p) for p in path.rglob("*") if p.is_file()}
        return hashlib.sha256(json.dumps(inside, sort_keys=True).encode()).hexdigest()
    return sha256(path)


def processor() -> str:
    """The processor's name, and a digest of all that decides the last digit of a sum on it."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().split("\n\n")[0].splitlines() if info.exists() else []
    facts = {key.strip(): value.strip() for key, _, value in (row.partition(":") for row in lines)}
    traits = [facts.get(key) for key in ("cpu family", "model", "flags", "Features")]
    traits += [*map(os.environ.get, KERNEL_SWITCHES), *platform.libc_ver(), platform.system()]
    name = facts.get("model name") or platform.processor() or platform.machine()
    return f"{name} ({hashlib.sha256(repr(traits).encode()).hexdigest()[:8]})"


def versions(env: Path) -> dict[str, str]:
    """The installed versions of the packages that an env file pins. GPU libraries may be absent."""
    found = {"python": platform.python_version()}
    for name in re.findall(r"- ([\w.-]+)==", env.read_text()):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found


def checkout() -> dict[str, Any]:
    """Where the checkout stands; None if it is no repository."""

    def git(*words: str) -> str:
        run = subprocess.run(
            ["git", "--no-optional-locks", *words],
            cwd=ROOT,
            capture_output=True,
            text=True,
            check=True,
        )
        return run.stdout.strip()

    try:
        changes = git("status", "--porcelain", "--", ".", ":!results", ":!docs", ":!*.md")
        return {"commit": git("rev-parse", "HEAD"), "uncommitted_changes": bool(changes)}
    except (OSError, subprocess.CalledProcessError):
        return {"commit": None, "uncommitted_changes": None}


def main() -> None:
    """Write the record, which is the last of the outputs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--env", type=Path, required=True)
    parser.add_argument("--inputs", type=Path, nargs="*", required=True)
    parser.add_argument("--outputs", type=Path, nargs="+", required=True)
    parser.add_argument("--settings", type=json.loads, default={})
    arguments = parser.parse_args()
    *outputs, target = arguments.outputs
    record = {
        **checkout(),
        "settings": arguments.settings,
        "processor": processor(),
        "packages": versions(arguments.env),
        "inputs": {str(path): checksum(path) for path in sorted(arguments.inputs)},
        "outputs": {str(path): checksum(path) for path in sorted(outputs)},
    }
    write_text(target, json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main()
