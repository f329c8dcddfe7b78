"""One package for each run kind, and what they share."""
