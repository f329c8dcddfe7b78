"""What the routes take and send."""
