"""The Deep-BSDE controller."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.bsde import run

if __name__ == "__main__":
    run_script(run)
