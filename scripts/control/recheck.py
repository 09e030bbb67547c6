"""The chosen designs on a finer grid, and the projection's error."""

from radial_tomography.script import run_script
from radial_tomography.studies.control.recheck import run

if __name__ == "__main__":
    run_script(run)
