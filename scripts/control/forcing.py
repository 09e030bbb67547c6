"""The forcing of the control studies.control."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.forcing import run

if __name__ == "__main__":
    run_script(run)
