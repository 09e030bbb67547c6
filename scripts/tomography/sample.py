"""One image of the sample sheet."""

from radial_tomography.script import run_script
from radial_tomography.studies.sample import run

if __name__ == "__main__":
    run_script(run)
