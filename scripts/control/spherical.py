"""The chosen design in a ball."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.spherical import run

if __name__ == "__main__":
    run_script(run)
