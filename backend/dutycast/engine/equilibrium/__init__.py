"""Markov error correction: the tests and models of Psaradakis, Sola and Spagnolo."""
