"""The small vision transformer as a judge of stability, beside the shares of the colours."""

from radial_tomography.script import run_script
from radial_tomography.studies.learning.vit import run

if __name__ == "__main__":
    run_script(run)
