"""Where the colony is: its ground, outline, centre and inoculum."""
