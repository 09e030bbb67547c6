"""Draw one figure from the files of its study."""

from importlib import import_module
from pathlib import Path

from radial_tomography.report.style import save, styled
from radial_tomography.script import run_script


def main(name: str, study: Path, out: list[Path]) -> None:
    """Call `draw` of the module `radial_tomography.figures.<name>`, and save in each format."""
    with styled():
        save(import_module(f"radial_tomography.figures.{name}").draw(study), out)


if __name__ == "__main__":
    run_script(main)
