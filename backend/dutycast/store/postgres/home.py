"""The folder that holds the embedded database, which one server uses at a time."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dutycast.errors import InputError


@contextmanager
def claim_home(home: Path) -> Iterator[Path]:
    """The lock is the operating system's, so it ends with the process however that dies."""
    home = home.expanduser().resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (home / "lock").open("ab")
    except OSError as error:
        raise InputError(
            "bad_home",
            f"The folder {home} cannot be used: {error.strerror}.",
            "Choose a folder that you can write to with --home.",
        ) from error
    with lock:
        try:
            _lock(lock.fileno())
        except OSError as error:
            raise InputError(
                "home_in_use",
                f"The home folder {home} is already in use by another dutycast.",
                "Stop that one, or choose another folder with --home.",
            ) from error
        yield home


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
