"""The public-image audit."""

from radial_tomography.script import run_script
from radial_tomography.studies.public_audit import run

if __name__ == "__main__":
    run_script(run)
