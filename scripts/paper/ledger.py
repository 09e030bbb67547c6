"""The ledger of claims, the audit of the paper's modules, and a LaTeX macro for every number."""

from radial_tomography.script import run_script
from radial_tomography.studies.paper.ledger import run

if __name__ == "__main__":
    run_script(run)
