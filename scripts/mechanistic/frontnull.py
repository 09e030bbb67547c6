"""False alarms on grown colonies."""

from radial_tomography.script import run_script
from radial_tomography.studies.frontnull import run

if __name__ == "__main__":
    run_script(run)
