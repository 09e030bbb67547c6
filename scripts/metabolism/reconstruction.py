"""A genome-scale model from a proteome."""

from radial_tomography.script import run_script
from radial_tomography.studies.metabolism.reconstruction import run

if __name__ == "__main__":
    run_script(run)
