"""Reading and running with no server: what `import dutycast` and the commands share."""

import os
import warnings
from typing import Any

import pandas as pd

from dutycast.library.analysis import Analysis, analyse
from dutycast.library.frames import frame_of, series_of
from dutycast.library.inputs import read_path
from dutycast.wording import listed

__all__ = ["Analysis", "read", "run"]


def read(path: str | os.PathLike[str], *, frequency: str | None = None, **options: Any) -> pd.DataFrame:
    """The series in a file, one column each, on a PeriodIndex.

    `frequency` (monthly, quarterly or annual) chooses among those in the file; the default is the finest.
    The other keywords settle an ambiguous file: `date_order`, `decimal`, `fiscal_year_start`,
    `fiscal_year_label`, `duplicates`, `aggregate`, `encoding` and `sheet`.
    """
    reading = read_path(path, options)
    frame = frame_of(reading.series, frequency)
    others = [one.name for one in reading.series if one.name not in frame and not frequency]
    left_out = (
        f"Series at other frequencies were left out: {listed(others[:10])}. Choose theirs with `frequency`."
    )
    for warning in [*reading.warnings, *[left_out] * bool(others)]:
        warnings.warn(warning, stacklevel=2)
    return frame


def run(kind: str, frame: pd.DataFrame | None = None, **request: Any) -> Analysis:
    """Run one analysis on the columns of `frame`. The keywords are the fields of the kind's request.

    The frame is dated by a PeriodIndex, a DatetimeIndex or a column of dates.
    """
    if isinstance(request.get("series"), list | tuple):
        request["series"] = [{"name": item} if isinstance(item, str) else item for item in request["series"]]
    return analyse(kind, request, [] if frame is None else series_of(frame))
