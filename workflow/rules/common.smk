import json
import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parents[1]
sys.path.insert(0, str(ROOT / "src"))

from radial_tomography.configuration import resolve
from radial_tomography.control.model import check_config
from radial_tomography.dependencies import PACKAGE, library_files
from radial_tomography.errors import InputError
from radial_tomography.files import plain
from radial_tomography.samples import read_samples
from radial_tomography.sources import read_sources

try:
    config = resolve(ROOT, config)
    check_config(config)
    SHEET = Path(config["samples"])
    # With --directory, the shipped sheet is not under the working folder.
    SAMPLES = read_samples(
        ROOT / SHEET if not SHEET.exists() and (ROOT / SHEET).exists() else SHEET
    )
    SOURCES = read_sources(ROOT / config["sources"])
    if config["data_dir"] and not Path(config["data_dir"]).is_dir():
        raise InputError(f"config data_dir: there is no folder {config['data_dir']!r}")
except InputError as error:
    raise WorkflowError(str(error)) from None

OUT = f"results/{config['scale']}"
USE_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method


def located(path):
    """A file of the repository, by a relative path if the run is inside it."""
    return os.path.relpath(path) if ROOT == Path.cwd() else str(path)


# Rules call `$PYTHON`: their env's own under conda, else the one that runs Snakemake. The
# library comes from this checkout, so an env holds only third-party pins. BLAS gets one
# thread, as more would change last digits; studies divide their own work among the cores.
shell.prefix(
    "set -euo pipefail; export OPENBLAS_NUM_THREADS=1; "
    f"export PYTHONPATH={shlex.quote(str(ROOT / 'src'))}; "
    f"PYTHON={'python' if USE_CONDA else shlex.quote(sys.executable)}; "
)


def code(script, *modules):
    """A rule's script and every library file it uses, so that editing one reruns the rule."""
    script = ROOT / "scripts" / script
    modules = [PACKAGE / module for module in modules]
    library = modules + library_files(script, *modules)
    return {"script": located(script), "library": [located(path) for path in library]}


def as_json(values):
    """A rule's `--settings`. It is a function, so that Snakemake reads no wildcard in its braces."""
    return lambda wildcards: json.dumps(values)


def gpu_for(values):
    """The resources of a rule with these settings."""
    return {"gpu": 1} if values.get("device") == "cuda" else {}


def folder(wildcards, output):
    return os.path.dirname(output[0])


def outside(name):
    """An outside file: in the user's folder, else to be downloaded if that is wanted, else None."""
    source = SOURCES[name]
    path = Path(config["data_dir"] or ".") / source.path
    if config["data_dir"] and path.is_file():
        return str(path)
    return f"data/{source.path}" if config["download"] and source.url else None


# The command of a study that writes into one folder.
STUDY = '"$PYTHON" {input.script:q} --cores {threads} --out {params.out:q} --settings {params.settings:q}'
LOGGED = " 2>&1 | tee {log:q}"
