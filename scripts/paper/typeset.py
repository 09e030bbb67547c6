"""The PDF of a run: findings, the six modules, the figures and the ledger."""

from radial_tomography.script import run_script
from radial_tomography.studies.paper.typeset import run

if __name__ == "__main__":
    run_script(run)
