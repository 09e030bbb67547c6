"""A copy of the repository whose `conda` is the test double."""

import os
import sys
from pathlib import Path

from workspace import ROOT, add_samples, copy_repository

HERE = Path(__file__).parent
# Kept between checks: the envs take gigabytes.
ENVS = ("--conda-prefix", str(ROOT / ".snakemake/conda-double"))


def copy_with_double(tmp_path, monkeypatch):
    """The copy, and the config that gives it the outside data if there is any."""
    # As the manual has it: conda's base env is active, and .venv was activated after it.
    monkeypatch.setenv("CONDA_PREFIX", str(HERE / "conda-double"))
    places = [Path(sys.executable).parent, HERE / "conda-double/bin", os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, places)))
    copy = copy_repository(tmp_path)
    add_samples(copy)
    data = os.environ.get("RIT_TEST_DATA")
    return copy, [f"data_dir={Path(data).resolve()}"] if data else []
