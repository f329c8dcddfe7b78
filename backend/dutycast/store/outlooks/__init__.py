"""Outlooks, their rounds and their notices."""
