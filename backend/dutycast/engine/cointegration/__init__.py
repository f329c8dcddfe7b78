"""Long-run relations, and tests of how many there are."""
