"""Store a run as the reference of its scale."""

from radial_tomography.audit.reference import store
from radial_tomography.script import run_script

if __name__ == "__main__":
    run_script(store)
