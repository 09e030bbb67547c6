"""The rules of the learning module."""
