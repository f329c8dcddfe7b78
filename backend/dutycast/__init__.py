"""Tax revenue forecasts from Markov-switching vector error correction models.

The names in `__all__` are the whole Python interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dutycast.errors import InputError

if TYPE_CHECKING:
    from dutycast.library import Analysis, read, run

    __version__: str

__all__ = ["Analysis", "InputError", "__version__", "read", "run"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing any part of the package does not load pandas.
    if name == "__version__":
        return import_module("importlib.metadata").version("dutycast")
    if name in __all__:
        return getattr(import_module("dutycast.library"), name)
    raise AttributeError(f"module 'dutycast' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
