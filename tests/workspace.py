"""A copy of the repository in a path with a space, and Snakemake run in it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from plates import SIX, shoot

from radial_tomography.simulation.plates import cycle_game

ROOT = Path(__file__).parents[1]
PARTS = ("config", "envs", "resources", "results/reference", "scripts", "slurm", "src", "workflow")
BEING_WRITTEN = ("*.pyc.*", "*.partial.*", "*.tmp.*")  # caches, by another test


def copy_repository(parent):
    """With what Python has cached, which saves each job seconds."""
    copy = parent / "my copy"
    for part in PARTS:
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns(*BEING_WRITTEN))
    shutil.copy(ROOT / "Snakefile", copy)
    return copy


def command(*arguments, config=(), cores=2, scale="smoke"):
    settings = "--cores", str(cores), "--config", f"scale={scale}", *config
    return [sys.executable, "-m", "snakemake", *arguments, *settings]


def snakemake(folder, *arguments, check=True, **options):
    run = subprocess.run(
        command(*arguments, **options),
        cwd=folder,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert (run.returncode == 0) == check, run.stdout
    return run.stdout


def planned(folder, *targets, **options):
    """The rules with a command that a dry run would start."""
    output = snakemake(folder, *targets, "--dry-run", **options)
    return set(
        re.findall(r"^ *(?:local)?rule (\w+):\n(?:    .+\n)*? +output:", output, re.MULTILINE)
    )


def add_samples(copy):
    """Three plates of one group, with awkward names."""
    for seed in range(3):
        image = shoot(SIX, cycle_game(3, 0.2), wander=0.15, seed=seed).image
        Image.fromarray(image).save(copy / f"it's plate {seed}.png")
    rows = [f"plate {k} $(é)\tit's plate {k}.png\tday 1\t3\n" for k in range(3)]
    (copy / "config/samples.tsv").write_text("".join(["sample\timage\tgroup\tstrains\n", *rows]))
