"""A copy of the repository in a path with a space, and Snakemake run in it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PARTS = ("config", "envs", "resources", "scripts", "slurm", "src", "workflow")


def copy_repository(parent):
    copy = parent / "my copy"
    for part in PARTS:
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", copy)
    return copy


def snakemake(folder, *arguments, config=(), cores=2, check=True):
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *arguments,
        "--cores",
        str(cores),
        "--config",
        "scale=smoke",
        *config,
    ]
    run = subprocess.run(
        command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert (run.returncode == 0) == check, run.stdout
    return run.stdout


def planned(folder, *targets, config=()):
    """The rules with a command that a dry run would start."""
    output = snakemake(folder, *targets, "--dry-run", config=config)
    return set(
        re.findall(r"^(?:local)?rule (\w+):\n(?:    .*\n)*?    output:", output, re.MULTILINE)
    )
