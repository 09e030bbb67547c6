"""Store a run as the reference of its scale."""

from radial_tomography.pipeline.audit.reference import store
from radial_tomography.pipeline.script import run_script

if __name__ == "__main__":
    run_script(store)
