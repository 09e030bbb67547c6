"""Pairwise growth of strain models as a game, beside the flows of an image if there is one."""

from radial_tomography.script import run_script
from radial_tomography.studies.metabolism.community import run

if __name__ == "__main__":
    run_script(run)
