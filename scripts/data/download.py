"""Fetch one file of the table of sources."""

from pathlib import Path

from radial_tomography.pipeline.script import run_script
from radial_tomography.pipeline.sources import download, read_sources


def main(sources: Path, name: str, out: Path) -> None:
    """Download the source `name` and check its checksum."""
    download(read_sources(sources)[name], out)


if __name__ == "__main__":
    run_script(main)
