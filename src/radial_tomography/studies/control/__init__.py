"""The control studies. Each reads the forcing, and the designs of the studies before it."""
