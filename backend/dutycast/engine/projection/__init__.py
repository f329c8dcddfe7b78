"""A fit run forward: forecasts, conditions, multipliers and responses."""
