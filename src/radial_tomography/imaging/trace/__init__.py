"""From abundances to boundaries and shares."""
