"""Step 3: where growth started, and how far each pixel lies from there."""
