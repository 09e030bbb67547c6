"""Grown endpoints, each labelled stable or not by the paper's gate, for two learned probes."""

from radial_tomography.script import run_script
from radial_tomography.studies.stability_set import run

if __name__ == "__main__":
    run_script(run)
