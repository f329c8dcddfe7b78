"""What is taken out of a series before it is modelled: seasons and events."""
