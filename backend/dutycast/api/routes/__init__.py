"""One router for each resource, with no SQL and no arithmetic."""
