"""The model in its medium, as a polytope that both samplers use."""

from radial_tomography.script import run_script
from radial_tomography.studies.metabolism.warmup import run

if __name__ == "__main__":
    run_script(run)
