"""Pool a group of samples or a replicate table."""

from radial_tomography.script import run_script
from radial_tomography.studies.replicates import run

if __name__ == "__main__":
    run_script(run)
