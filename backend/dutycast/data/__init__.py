"""From a request's series to a checked panel, its windows and its fiscal years."""
