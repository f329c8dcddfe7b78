"""Checking a source, and taking in what it delivers."""
