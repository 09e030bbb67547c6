"""Learned probes. Nothing that traces or tests a colony imports them."""
