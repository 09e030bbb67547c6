"""The attention regressor for flows, beside Savitzky-Golay and a linear map on the same plates."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.sequence import run

if __name__ == "__main__":
    run_script(run)
