"""Contact graphs, flows and tests. Arrays in, no images; imports no sibling package."""
