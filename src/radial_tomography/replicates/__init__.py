"""Joining replicate plates, and planning how many to grow."""
