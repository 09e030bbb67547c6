"""Add up the Monte Carlo's chunks."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.montecarlo import run

if __name__ == "__main__":
    run_script(run)
