"""Identifiability of the four parameters."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.identifiability import run

if __name__ == "__main__":
    run_script(run)
