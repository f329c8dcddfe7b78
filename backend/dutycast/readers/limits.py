"""How much a file may hold. Each limit lies well above the agencies' largest tables."""

from dutycast.errors import InputError

MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_CELLS = 10_000_000
MAX_SERIES = 20_000


def too_large(what: str) -> InputError:
    return InputError(
        "file_too_large", f"The file {what}.", "Keep only the series that you need, or split it."
    )


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise too_large(f"spans more than {MAX_CELLS:,} cells")


def check_series(count: int) -> None:
    if count > MAX_SERIES:
        raise too_large(f"holds more than {MAX_SERIES:,} series")
