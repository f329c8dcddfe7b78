"""The worker process: the queue's jobs, with the workflows' ticks beside them."""
