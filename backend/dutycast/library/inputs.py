"""Files, requests and choices of series, checked with errors that a user can act on."""

import difflib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.readers import MAX_BYTES, Reading, ReadOptions, read_bytes
from dutycast.series import Series

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], fields: Mapping[str, Any], what: str) -> Model:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise _invalid(error, what) from None


def _invalid(error: ValidationError, what: str) -> InputError:
    faults = [
        (
            ".".join(map(str, fault["loc"])),
            "There is no such field" if fault["type"] == "extra_forbidden" else fault["msg"].rstrip("."),
        )
        for fault in error.errors()
    ]
    details = " ".join(f"{field}: {fault}." if field else f"{fault}." for field, fault in faults[:5])
    return InputError("invalid_request", f"The {what} cannot be used. {details}", field=faults[0][0] or None)


def _content_of(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            "unreadable_file", f"'{path}' cannot be opened: {error.strerror}.", "Check the path."
        ) from None


def read_path(path: str | os.PathLike[str], options: Mapping[str, Any]) -> Reading:
    return read_bytes(_content_of(path), Path(path).name, validated(ReadOptions, options, "reading options"))


def read_request(path: Path) -> dict[str, Any]:
    try:
        # Given bytes, json recognises a byte-order mark and UTF-16, as Windows editors write them.
        fields = json.loads(_content_of(path))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError("invalid_request", f"'{path}' is not JSON at {where}: {error.msg}.") from None
    except (UnicodeError, RecursionError):
        raise InputError("invalid_request", f"'{path}' is not JSON text.", "Save it as UTF-8.") from None
    if not isinstance(fields, dict):
        raise InputError(
            "invalid_request", f"'{path}' does not hold a JSON object.", 'Write, say, {"horizon": 24}.'
        )
    return fields


def at_frequency(series: Sequence[Series], frequency: str | None) -> list[Series]:
    """The series at the frequency asked for, or else at the finest that there is."""
    present = [choice for choice in Frequency if any(item.frequency is choice for item in series)]
    if frequency is not None and frequency not in present:
        raise InputError(
            "no_such_frequency",
            f"The data hold no {frequency} series.",
            f"Choose {' or '.join(present)}.",
            field="frequency",
        )
    return [item for item in series if item.frequency == (frequency or present[0])]


def select(series: Sequence[Series], names: Sequence[str]) -> dict[str, Series]:
    """The named series, at the finest frequency that they share. The analysis refuses a mixture."""
    for frequency in Frequency:
        found = {item.name: item for item in series if item.frequency is frequency}
        if all(name in found for name in names):
            return {name: found[name] for name in names}
    found = {item.name: item for item in series}
    for name in names:
        if name not in found:
            nearest = difflib.get_close_matches(name, found, n=5, cutoff=0)
            raise InputError(
                "unknown_series",
                f"The data hold no series '{name}'.",
                f"The nearest names are: {', '.join(nearest)}." if found else "Give the data that hold it.",
                field="series",
                series=name,
            )
    return {name: found[name] for name in names}
