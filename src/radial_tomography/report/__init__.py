"""The files and pages written for a user."""
