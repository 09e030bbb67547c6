import json
import os
import re
import shlex
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parents[1]
sys.path.insert(0, str(ROOT / "src"))

from radial_tomography.audit.compare import PLACES, portable
from radial_tomography.configuration import resolve
from radial_tomography.control.model import check_config
from radial_tomography.dependencies import PACKAGE, library_files
from radial_tomography.errors import InputError
from radial_tomography.files import plain, sha256
from radial_tomography.metabolism.manifest import SHIPPED, read_strains
from radial_tomography.samples import read_samples
from radial_tomography.sources import read_sources


@contextmanager
def one_message():
    """Bad input stops the run without a traceback."""
    try:
        yield
    except InputError as error:
        raise WorkflowError(str(error)) from None


with one_message():
    config = resolve(ROOT, config)
    check_config(config)
    SHEET = Path(config["samples"])
    # With --directory, the shipped sheet is not under the working folder.
    if not SHEET.exists() and (ROOT / SHEET).exists():
        SHEET = ROOT / SHEET
    SAMPLES = read_samples(SHEET)
    SOURCES = read_sources(ROOT / config["sources"])
    if config["data_dir"] and not Path(config["data_dir"]).is_dir():
        raise InputError(f"config data_dir: there is no folder {config['data_dir']!r}")

OUT = f"results/{config['scale']}"
SEED, DEVICE = {"seed": config["seed"]}, {"device": config["device"]}
USE_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
RESULT_FILES = "result.json boundaries.csv flows.csv rings.csv labels.png report.html".split()
STUDIES = {}
# At these sizes a second core costs more to start than it saves, so jobs run side by side instead.
SMALL = portable(config) == portable(resolve(ROOT, {"scale": "quick"}))


def located(path):
    """A file of the repository, by a relative path if the run is inside it."""
    return os.path.relpath(ROOT / path) if ROOT == Path.cwd() else str(ROOT / path)


# Rules call `$PYTHON`: their env's own under conda, else the one that runs Snakemake. The
# library comes from this checkout, so an env holds only third-party pins. BLAS gets one
# thread, as more would change last digits; studies divide their own work among the cores.
shell.prefix(
    "set -euo pipefail; export OPENBLAS_NUM_THREADS=1; "
    f"export PYTHONPATH={shlex.quote(str(ROOT / 'src'))}; "
    f"ENVS={shlex.quote(str(ROOT / 'envs'))}; "
    f"PYTHON={'python' if USE_CONDA else shlex.quote(sys.executable)}; "
)


def code(script, *modules):
    """A rule's script and every library file it uses, so that editing one reruns the rule."""
    script = ROOT / "scripts" / script
    modules = [PACKAGE / module for module in modules]
    library = modules + library_files(script, *modules)
    return {"script": located(script), "library": [located(path) for path in library]}


def command(env, given="", out="{params.out:q}", settings="--settings {params.settings:q}"):
    """Run a rule's script with these options; then record what it read and wrote."""
    return (
        f'"$PYTHON" {{input.script:q}} --cores {{threads}} --out {out} {settings} {given} '
        '2>&1 | tee {log:q}; "$PYTHON" -m radial_tomography.audit.record '
        f'--env "$ENVS"/{env}.yaml {settings} --inputs {{input:q}} --outputs {{output:q}}'
    )


def study(name, part, settings, *, under="", files=(), reads=(), options={}, **needs):
    """Declare a rule that writes `metrics.json` and `files` into one folder; see studies.smk.

    `options` are input files that its script is told of, and `reads` those that its settings
    name. `needs` replace the defaults below, and allow for the paper's sizes.
    """
    usual = {"script": f"{part}/{name}.py", "env": part, "threads": 1, "mb": 2000, "minutes": 10}
    STUDIES[name] = SimpleNamespace(
        part=part,
        settings=settings,
        files=[str(Path(OUT, under, name, file)) for file in ("metrics.json", *files)],
        reads=list(reads),
        options=options,
        **usual | needs,
    )


def made_by(*names):
    """The `metrics.json` of these studies."""
    return [STUDIES[name].files[0] for name in names]


def files_of(part):
    return [row.files for row in STUDIES.values() if row.part == part]


def as_json(values):
    """A rule's `--settings`. It is a function, so that Snakemake reads no wildcard in its braces."""
    return lambda wildcards: json.dumps(values)


def as_options(files):
    """Input files by name, as the words of a command line."""
    return lambda wildcards: [word for name in files for word in (f"--{name}", *files[name])]


def gpu_for(values):
    """The resources of a rule with these settings."""
    return {"gpu": 1} if values.get("device") == "cuda" else {}


def folder(wildcards, output):
    return os.path.dirname(output[0])


def resized():
    """The config sections that differ from the paper scale's in more than where data lies."""

    def sizes(section):
        places = "folder", "backbone", "figure_panel"
        return {key: value for key, value in section.items() if key not in places}

    papers = resolve(ROOT, {"scale": "paper"})
    sections = [name for name, section in config.items() if isinstance(section, dict)]
    return [name for name in sections if sizes(config[name]) != sizes(papers[name])]
