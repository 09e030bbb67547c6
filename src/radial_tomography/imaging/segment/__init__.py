"""Step 2: each colony or front, and its outline."""
