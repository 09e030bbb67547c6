"""Compare a run with its reference, name all that is wrong, and fail if anything is."""

from radial_tomography.script import run_script
from radial_tomography.studies.paper.audit import run

if __name__ == "__main__":
    run_script(run)
