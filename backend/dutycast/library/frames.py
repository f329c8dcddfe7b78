"""Series to a DataFrame, and back."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dutycast.errors import InputError
from dutycast.library.inputs import at_frequency
from dutycast.periods import frequency_of
from dutycast.readers import read_bytes
from dutycast.readers.vocabulary import names_periods
from dutycast.series import Series

_DESCRIPTION = ("title", "unit", "seasonally_adjusted", "simulated")


def frame_of(series: Sequence[Series], frequency: str | None) -> pd.DataFrame:
    chosen = at_frequency(series, frequency)
    frame = pd.DataFrame({item.name: item.values for item in chosen}).sort_index().rename_axis("period")
    frame.attrs["series"] = {item.name: {key: getattr(item, key) for key in _DESCRIPTION} for item in chosen}
    return frame


def _repeated(period: object) -> InputError:
    return InputError(
        "duplicate_period", f"The period {period} is repeated.", "Keep one row for each month or quarter."
    )


def _dated(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with its dates, in whatever form, as the index."""
    if not pd.api.types.is_numeric_dtype(frame.index) or names_periods(str(frame.index.name)):
        return frame
    texts = [name for name in frame.columns if not pd.api.types.is_numeric_dtype(frame[name])]
    typed = [
        name for name in texts if frame[name].dtype.kind == "M" or str(frame[name].dtype).startswith("period")
    ]
    named = [name for name in frame.columns if names_periods(name)]
    choices = typed or [name for name in named if name in texts] or texts or named
    return frame.set_index(choices[0]) if choices else frame


def _periods(dates: "pd.Index[str]") -> pd.PeriodIndex:
    """Dates are read as a file's would be, beside their row numbers so that each finds its row again."""
    if isinstance(dates, pd.PeriodIndex):
        return dates
    texts = dates.strftime("%Y-%m-%d") if isinstance(dates, pd.DatetimeIndex) else dates
    content = pd.DataFrame({"date": texts, "position": range(len(dates))}).to_csv(index=False).encode()
    try:
        positions = read_bytes(content).series[0].values.sort_values()
    except InputError as error:
        if error.field in ("duplicates", "aggregate"):
            raise _repeated(error.period or "of a month") from None
        positions = pd.Series([])
    if len(positions) != len(dates):
        raise InputError(
            "bad_date",
            "The frame has no dates, or some that are unclear.",
            "Give it a PeriodIndex, a DatetimeIndex or a column of dates such as 2020-04.",
        )
    return pd.PeriodIndex(positions.index)


def _numbers(name: str, column: "pd.Series[float]") -> "pd.Series[float]":
    """A column with no numbers at all is a label, and comes back empty."""
    values = pd.to_numeric(column, errors="coerce").astype(float)
    if values.isna().all() or column.dtype.kind == "M":
        return values.iloc[:0]
    unusable = values.index[~np.isfinite(values)]
    if len(unusable):
        raise InputError(
            "not_a_number",
            f"'{name}' is not a finite number in {unusable[0]}.",
            "Correct the value.",
            series=name,
            period=str(unusable[0]),
        )
    return values


def series_of(frame: pd.DataFrame) -> list[Series]:
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError("no_data", "The data are not a DataFrame with rows.", "Use dutycast.read(path).")
    names = pd.Index([str(name) for name in frame.columns])
    if names.has_duplicates:
        name = names[names.duplicated()][0]
        raise InputError("duplicate_name", f"Two columns are named '{name}'.", "Rename one.", series=name)
    described = frame.attrs.get("series", {})
    frame = _dated(frame.set_axis(names, axis="columns"))
    periods = _periods(frame.index)
    frequency_of(periods)
    if periods.hasnans:
        raise InputError("bad_date", "A row of the frame has no period.", "Remove it.")
    if periods.has_duplicates:
        raise _repeated(periods[periods.duplicated()][0])
    frame = frame.set_axis(periods).sort_index()
    columns = {name: _numbers(name, frame[name].dropna()) for name in frame.columns}
    return [
        Series(name, values, **described.get(name, {})) for name, values in columns.items() if len(values)
    ]
