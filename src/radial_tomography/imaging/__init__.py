"""Pixels to abundances to boundaries. `docs/images.md` describes the method."""
