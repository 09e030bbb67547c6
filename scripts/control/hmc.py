"""Inversion of the residual's spectrum."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.hmc import run

if __name__ == "__main__":
    run_script(run)
