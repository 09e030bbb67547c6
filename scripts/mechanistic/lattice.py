"""Whether the lattice leaks into the simulator."""

from radial_tomography.script import run_script
from radial_tomography.studies.lattice import run

if __name__ == "__main__":
    run_script(run)
