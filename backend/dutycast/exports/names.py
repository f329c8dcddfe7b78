"""Users' text where a program would otherwise interpret it: CSV fields, sheet names and file names."""

import re
from collections.abc import Collection
from itertools import count

_LONGEST_SHEET_NAME = 31
_LONGEST_FILE_STEM = 60


def looks_like_formula(text: str) -> bool:
    return re.match(r"\s*[=+\-@]", text) is not None


def as_spreadsheet_text(text: str) -> str:
    """A spreadsheet would run a field that starts like a formula; an apostrophe keeps it as text."""
    return f"'{text}" if looks_like_formula(text) else text


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def sheet_name(text: str, taken: Collection[str]) -> str:
    """Letters, digits and spaces. Excel ignores case in these names, and keeps 'History' for itself."""
    used = {name.casefold() for name in taken} | {"history"}
    base = " ".join(_words(text)).capitalize() or "Sheet"
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (_shortened(base, _LONGEST_SHEET_NAME - len(ending)) + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)


def _shortened(text: str, units: int) -> str:
    """Excel counts UTF-16 units."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").rstrip()


def file_stem(text: str) -> str:
    return "-".join(_words(text.lower()))[:_LONGEST_FILE_STEM].strip("-")
