"""Step 4: the strains, and the abundance of each in every pixel."""
