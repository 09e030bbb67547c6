"""Calibration of the verdict on rendered images."""

from radial_tomography.script import run_script
from radial_tomography.studies.calibration import run

if __name__ == "__main__":
    run_script(run)
