"""The audit of AGAR plates, their split into colony crops, and Copy-Paste tiles."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.agar import run

if __name__ == "__main__":
    run_script(run)
