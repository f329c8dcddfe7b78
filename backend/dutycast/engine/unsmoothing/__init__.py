"""Recovering the returns behind a valuation index (Lizieri, Satchell and Wongwachara, 2010)."""
