"""Synthetic plates with known answers, and the camera that photographs them."""
