"""Sources, their checks and how fresh they are."""
