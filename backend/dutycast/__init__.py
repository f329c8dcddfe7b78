"""Tax revenue forecasts from Markov-switching vector error correction models."""
