import hashlib
import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import yaml
from PIL import Image
from plates import shoot
from workspace import ROOT, add_samples, copy_repository, snakemake

from radial_tomography.audit.tolerances import differences, read_fields
from radial_tomography.files import sha256

pytestmark = pytest.mark.slow


def read(path):
    return json.loads(path.read_text())


def test_the_profile_gives_an_a100_to_just_the_rules_that_can_use_one(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{ROOT}/tests/cluster/conda-double/bin", prepend=os.pathsep)
    copy = copy_repository(tmp_path)

    def asking(*options):
        words = [sys.executable, "-m", "snakemake", "--dry-run", *options]
        output = subprocess.check_output(words, cwd=copy, text=True, stderr=subprocess.STDOUT)
        jobs = re.findall(r"^rule (\w+):\n(?:    .*\n)*?    resources: (.*)", output, re.MULTILINE)
        return output, {rule: resources for rule, resources in jobs if "gpu=1" in resources}

    _, able = asking("--config", "device=cuda")
    output, asked = asking("--profile", "slurm", "--config", "seed=1")
    assert "results/paper/manifest.json" in output
    assert set(asked) == set(able) >= {"sweep", "achr"}
    assert all("gpu_model=a100" in resources for resources in asked.values())


def test_a_name_that_a_shell_would_run_is_never_submitted(tmp_path, monkeypatch):
    for name in ("sacct", "sacctmgr", "sbatch", "scancel", "scontrol", "sinfo", "squeue", "srun"):
        (tmp_path / name).write_text('#!/bin/sh\ntouch "$0.called"\nexit 1\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    copy = copy_repository(tmp_path)
    add_samples(copy)
    output = snakemake(copy, "samples", "--executor", "slurm", "--jobs", "1", check=False)
    assert "'plate 0 $(é)' may hold only letters" in output
    assert not (tmp_path / "sbatch.called").exists()


def test_naming_a_folder_of_plates_keeps_the_papers_sizes(tmp_path):
    settings = "agar={folder: config}", "pixel={images: 1}"
    options = "ledger", "--dry-run", "--printshellcmds"
    output = snakemake(copy_repository(tmp_path), *options, config=settings, scale="paper")
    assert '"resized": ["pixel"]' in output


def test_the_paper_reference_is_whole_and_its_cheap_rules_still_agree(tmp_path):
    copy, reference = copy_repository(tmp_path), ROOT / "results/reference/paper"
    manifest = read(reference / "manifest.json")
    assert {file: sha256(reference / file) for file in manifest["stored"]} == manifest["stored"]
    plan = snakemake(copy, "ledger", "--dry-run", "--printshellcmds", scale="paper")
    (settings,) = set(re.findall(r"""'(\{"config": .*?\})'""", plan))
    assert json.loads(settings)["config"] == manifest["config"]

    cheap = "analytic", "stochastic", "strict"
    snakemake(copy, *cheap, scale="paper")
    rules = yaml.safe_load((ROOT / "resources/tolerances.yaml").read_text())
    for file in (f"{rule}/metrics.json" for rule in cheap):
        fields = read_fields(copy / "results/paper" / file), read_fields(reference / file)
        assert list(differences(file, *fields, rules)) == []


def test_the_scheduler_sleeps_until_a_job_ends(tmp_path):
    output = snakemake(copy_repository(tmp_path), "strict", "stochastic", "--verbose", cores=1)
    assert output.count("Ready jobs") == 2


def test_a_replicate_table_of_thirty_plates(tmp_path):
    copy, rng = copy_repository(tmp_path), np.random.default_rng(0)
    rows = [
        f"{k};{i};{j};{rng.normal(0.05, 0.04)}" for k in range(30) for i, j in ("ab", "bc", "ca")
    ]
    (copy / "my table.csv").write_text("\n".join(["plate;i;j;q", *rows]).replace(".", ","))
    snakemake(copy, "replicates", config=["replicates={table: my table.csv}"])
    status = read(copy / "results/smoke/replicates/status.json")
    assert (status["verdict"], status["enough_for_the_papers_validation"]) == ("cyclic", True)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("pixle=1", "unknown key 'pixle'"),
        ("sweep={steps: 20}", "20 steps are unstable"),
        ("forcing={result: typo.json}", "forcing.result: there is no file"),
    ],
)
def test_a_bad_setting_stops_the_workflow_before_it_runs(tmp_path, setting, message):
    output = snakemake(copy_repository(tmp_path), config=[setting], check=False)
    assert message in output
    assert "Traceback" not in output


def test_a_download_is_kept_only_with_the_right_checksum(tmp_path, server):
    (address, served), copy = server, copy_repository(tmp_path)
    Image.fromarray(shoot().image).save(served / "colony.png")
    right = hashlib.sha256((served / "colony.png").read_bytes()).hexdigest()
    for checksum in ("0" * 64, right):
        (copy / "resources/sources.tsv").write_text(
            "name\tpath\turl\tsha256\tlicence\tcredit\n"
            "weinstein_figure_1\ta.tif\t\t\tx\tx\nweinstein_photo_and_mask\tb.jpg\t\t\tx\tx\n"
            f"weinstein_photo\tcolony.png\t{address}/colony.png\t{checksum}\tx\tsynthetic\n"
        )
        output = snakemake(copy, "publicaudit", config=["download=true"], check=checksum == right)
        assert (copy / "data/colony.png").exists() == (checksum == right)
        assert ("does not have the recorded checksum" in output) == (checksum != right)
    assert (
        read(copy / "results/smoke/publicaudit/metrics.json")["adaptive"]["median_transitions"] == 8
    )


def test_the_audit_prefers_figure_1_and_says_which_it_used(tmp_path, data):
    copy, colonies = copy_repository(tmp_path), tmp_path / "my data/colonies"
    colonies.mkdir(parents=True)
    shutil.copy(data / "colonies/weinstein_4strain_photo_and_mask.jpg", colonies)
    snakemake(copy, "figure_publicaudit", config=[f"data_dir={colonies.parent}"])
    metrics = read(copy / "results/smoke/publicaudit/metrics.json")
    assert metrics["source"] == "photograph"
    assert metrics["adaptive"]["mask_agreement"] > 0.95 > metrics["fixed"]["mask_agreement"]

    stand_in = Image.new("RGB", (1024, 512), "white")
    stand_in.paste(Image.fromarray(shoot().image))
    stand_in.save(colonies / "weinstein_2017_figure_1.tif")
    snakemake(copy, "publicaudit", config=[f"data_dir={colonies.parent}"])
    metrics = read(copy / "results/smoke/publicaudit/metrics.json")
    assert (metrics["source"], metrics["adaptive"]["median_transitions"]) == ("figure_1", 8)
