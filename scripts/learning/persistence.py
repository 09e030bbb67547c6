"""Persistence features that tell stable endpoints from others, on a large set and on fifteen."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.persistence import run

if __name__ == "__main__":
    run_script(run)
