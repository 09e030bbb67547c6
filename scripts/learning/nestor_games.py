"""How much of each carbon source's measured game is cyclic."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.nestor_games import run

if __name__ == "__main__":
    run_script(run)
