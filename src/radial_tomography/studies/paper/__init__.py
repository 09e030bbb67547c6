"""The rules that sum a run up."""
