"""A tax in its own units: seasonal levels with fading growth, drawn toward a long-run trend, and their fan."""
