"""One chunk of the Monte Carlo."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.chunk import run

if __name__ == "__main__":
    run_script(run)
