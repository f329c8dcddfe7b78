"""The queue: its jobs, their recovery, and keeping a worker alive."""
