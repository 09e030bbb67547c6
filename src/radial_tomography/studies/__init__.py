"""The studies that the workflow runs: each joins simulation, imaging and inference."""
