"""The database itself: connecting, migrating, the embedded server and backups."""
