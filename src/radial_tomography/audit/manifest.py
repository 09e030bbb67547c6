"""One file that says how a run was made, from the records of its jobs."""

from pathlib import Path
from typing import Any

from ..files import read_json, write_json
from ..version import __version__
from .record import ROOT, checkout

FORMAT = 1


def _job(results: Path, record: dict[str, Any]) -> dict[str, Any]:
    """Inputs are told apart: results of other jobs, files of the repository, and outside data."""
    inputs: dict[str, dict[str, str]] = {"results": {}, "repository": {}, "outside": {}}
    for name, checksum in record["inputs"].items():
        path = Path(name).absolute()
        own = path.relative_to(ROOT) if path.is_relative_to(ROOT) else Path("elsewhere")
        if Path(name).is_relative_to(results):
            inputs["results"][Path(name).relative_to(results).as_posix()] = checksum
        elif own.parts[0] in ("src", "scripts", "resources", "workflow"):
            inputs["repository"][own.as_posix()] = checksum
        else:
            inputs["outside"][name] = checksum
    outputs = {
        Path(name).relative_to(results).as_posix(): checksum
        for name, checksum in record["outputs"].items()
    }
    metrics = [read_json(results / name) for name in outputs if name.endswith("/metrics.json")]
    return {
        "device": metrics[0].get("device", "cpu") if metrics else "cpu",
        "processor": record["processor"],
        "packages": record["packages"],
        "inputs": inputs,
        "outputs": outputs,
    }


def run(out: Path, records: list[Path], *, config: dict[str, Any], plan: dict[str, str]) -> None:
    """Write `manifest.json`. Every random stream derives from the config's one seed.

    `plan` has the checksums of what, beside the config, decides the jobs and their settings.
    """
    jobs = {
        path.relative_to(out / "records").as_posix().removesuffix(".json"): _job(
            out, read_json(path)
        )
        for path in sorted(records)
    }
    about = {"format": FORMAT, "version": __version__, **checkout(), "seed": config["seed"]}
    write_json(out / "manifest.json", about | {"config": config, "plan": plan, "jobs": jobs})
