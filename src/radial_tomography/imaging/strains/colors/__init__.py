"""The strains of a colour picture, whose colours have to be found."""
