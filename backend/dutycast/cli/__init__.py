"""The `dutycast` command."""
