"""Check an env and its device before anything long is queued."""

from pathlib import Path

from radial_tomography.io.files import write_text
from radial_tomography.pipeline.preflight import check
from radial_tomography.pipeline.script import run_script


def run(out: Path, env: Path, *, device: str, conda: bool) -> None:
    """Write the file `out` if the env's pins are installed and its GPU library can use `device`."""
    check(env, device=device, library="torch" if env.stem == "torch" else "cupy", conda=conda)
    write_text(out, f"{device}\n")


if __name__ == "__main__":
    run_script(run)
