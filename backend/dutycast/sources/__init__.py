"""An agency's address, or a watched folder, to bytes; and the times at which to look."""
