"""One file that says how a run was made, from the records of its jobs."""

from radial_tomography.audit.manifest import run
from radial_tomography.script import run_script

if __name__ == "__main__":
    run_script(run)
