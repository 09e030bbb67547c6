"""The paper's flux sampling, with the convergence report that it lacks."""

from radial_tomography.script import run_script
from radial_tomography.studies.metabolism.achr import run

if __name__ == "__main__":
    run_script(run)
