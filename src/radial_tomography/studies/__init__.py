"""What several studies share. Each one's own recipe is its script."""
