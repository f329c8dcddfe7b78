"""Refusals that depend on what is stored, not on the input alone."""

from dutycast.errors import InputError


class NotFoundError(InputError):
    """Nothing is stored under that id."""


class ConflictError(InputError):
    """The thing exists, but its state does not allow what was asked."""
