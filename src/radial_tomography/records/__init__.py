"""The parts of a result beside its numbers, and the ways to one: from imaging, or from a folder."""
