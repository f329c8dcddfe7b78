"""The papers' simulated processes, and experiments on them."""
