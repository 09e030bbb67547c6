"""Pixels in, boundaries out. Never imports `simulation`, so it cannot see the truth."""
