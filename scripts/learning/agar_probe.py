"""A linear probe of a frozen backbone that names the species of a colony."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.agar_probe import run

if __name__ == "__main__":
    run_script(run)
