"""Step 6: the paths between strains, from birth to death."""
