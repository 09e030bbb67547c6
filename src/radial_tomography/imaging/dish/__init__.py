"""Pictures of several colonies: the agar, each colony, and the strains that they share."""
