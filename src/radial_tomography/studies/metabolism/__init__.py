"""The rules of the metabolism module."""
