"""`make slurm-check`: the profile on a real Slurm of one node, whose one A100 is a fake."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
import yaml
from double import ENVS, HERE, copy_with_double
from workspace import snakemake

# This Slurm has no accounting, and is quick to answer.
LOCAL = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


@pytest.fixture
def cluster():
    """The words that run a command where the cluster can be reached."""
    if os.geteuid() or not shutil.which("slurmctld"):
        pytest.fail("this needs root, and the packages that local-slurm.sh names")
    with tempfile.TemporaryDirectory(prefix="slurm-") as state:
        subprocess.run([HERE / "local-slurm.sh", "start", state], check=True)
        try:
            yield [HERE / "local-slurm.sh", "run", state]
        finally:
            subprocess.run([HERE / "local-slurm.sh", "stop", state], check=True)


def test_every_rule_finishes_and_gpu_rules_ask_for_an_a100(tmp_path, monkeypatch, cluster):
    copy, config = copy_with_double(tmp_path, monkeypatch)
    config += ["device=cpu", "download=false"]
    # The cluster has no network, so the envs are made first.
    snakemake(copy, "--sdm", "conda", *ENVS, "--conda-create-envs-only", config=config)
    command = ["snakemake", "--profile", "slurm", *ENVS, *LOCAL, "--config", "scale=smoke", *config]
    refused = subprocess.run([*cluster, *command], cwd=copy, capture_output=True, text=True)
    assert "may hold only letters" in refused.stderr
    sheet = copy / "config/samples.tsv"
    sheet.write_text(sheet.read_text().replace("$(é)", "é"))
    subprocess.run([*cluster, *command], cwd=copy, check=True)

    for name in ("jobs.txt", "submitted.txt"):
        shutil.copy(Path(cluster[-1], name), tmp_path)
    # Each line is one finished job, as Slurm itself recorded it.
    jobs = (tmp_path / "jobs.txt").read_text().splitlines()
    fields = [dict(re.findall(r"(\w+)=(\S*)", line)) for line in jobs]
    assert {job["JobState"] for job in fields} == {"COMPLETED"}
    asked = {}
    for line in (tmp_path / "submitted.txt").read_text().splitlines():
        rule = re.search(r"--comment rule_(\S+?)(?:_wildcards|\s)", line)[1]
        asked[rule] = re.search(r" -p (\w+)", line)[1], re.findall(r"--gpus=(\S+)", line)
    on_gpu = yaml.safe_load((copy / "slurm/config.yaml").read_text())["set-resources"]
    assert {rule for rule, ask in asked.items() if ask == ("gpu", ["a100:1"])} == set(on_gpu)
    assert all(ask == ("cpu", []) for rule, ask in asked.items() if rule not in on_gpu)
    made = json.loads((copy / "results/smoke/manifest.json").read_text())["jobs"]
    assert len(jobs) < len(made)  # the small ones were grouped
