"""The `rit` command, with a file for each of its commands."""

from .main import app

__all__ = ["app"]
