"""The queue: submitting runs, working on them, and keeping a worker alive."""
