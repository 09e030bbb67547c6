"""One mechanistic endpoint."""

from radial_tomography.script import run_script
from radial_tomography.studies.endpoint import run

if __name__ == "__main__":
    run_script(run)
