"""Runs, with their parts and outputs."""
