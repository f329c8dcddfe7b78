"""The bytes of a file in, series out."""

import io

import pandas as pd

from dutycast.errors import InputError
from dutycast.readers.options import Reading, ReadOptions
from dutycast.series import Series

__all__ = ["MAX_BYTES", "ReadOptions", "Reading", "read_bytes"]

MAX_BYTES = 50 * 1024 * 1024


def read_bytes(content: bytes, filename: str = "", options: ReadOptions = ReadOptions()) -> Reading:  # noqa: B008
    try:
        frame = pd.read_csv(io.BytesIO(content), index_col=0, float_precision="round_trip").astype(float)
        months = pd.PeriodIndex([pd.Period(str(text)).asfreq("M") for text in frame.index])
    except ValueError as error:
        raise InputError("unreadable_file", "The file is not a CSV of dates and numbers.") from error
    frame.index = months.asfreq("Q") if len(set(months.month % 3)) == 1 else months
    return Reading([Series(str(name), frame[name].dropna().sort_index()) for name in frame], [])
