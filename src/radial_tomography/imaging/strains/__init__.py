"""Which strains a picture holds, and how much of each is in every pixel."""
