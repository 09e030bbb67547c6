"""What a run records of itself, and its comparison with a reference."""
