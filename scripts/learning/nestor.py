"""The graph transformer and gradient boosting on measured pairwise effects, under three splits."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.nestor import run

if __name__ == "__main__":
    run_script(run)
