"""What follows from an import, a request or a finished run."""
