"""Where and how work runs: devices, vector lanes, workers and random streams."""
