"""The Markov-switching dynamic factor model behind the coincident indicator."""
