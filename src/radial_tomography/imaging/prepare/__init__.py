"""Step 1: the light of each channel, without what the camera added."""
