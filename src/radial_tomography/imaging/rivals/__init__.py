"""Rival readings of one picture, and the choice between them."""
