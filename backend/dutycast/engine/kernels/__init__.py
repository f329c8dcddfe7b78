"""Compiled loops. They release the GIL and draw no random numbers."""
