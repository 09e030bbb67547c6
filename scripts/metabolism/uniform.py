"""Flux sampling that converges."""

from radial_tomography.script import run_script
from radial_tomography.studies.metabolism.uniform import run

if __name__ == "__main__":
    run_script(run)
