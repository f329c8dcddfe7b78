"""Series to a DataFrame, and back."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dutycast.errors import InputError
from dutycast.library.inputs import at_frequency
from dutycast.periods import frequency_of
from dutycast.readers import read_bytes
from dutycast.series import Series

_DESCRIPTION = ("title", "unit", "seasonally_adjusted", "simulated")


def frame_of(series: Sequence[Series], frequency: str | None) -> pd.DataFrame:
    chosen = at_frequency(series, frequency)
    frame = pd.DataFrame({item.name: item.values for item in chosen}).sort_index().rename_axis("period")
    frame.attrs["series"] = {item.name: {key: getattr(item, key) for key in _DESCRIPTION} for item in chosen}
    return frame


def series_of(frame: pd.DataFrame) -> list[Series]:
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise InputError("no_data", "The data are not a DataFrame with rows.", "Use dutycast.read(path).")
    names = pd.Index([str(name) for name in frame.columns])
    if names.has_duplicates:
        name = names[names.duplicated()][0]
        raise InputError("duplicate_name", f"Two columns are named '{name}'.", "Rename one.", series=name)
    frame = frame.set_axis(names, axis="columns")
    for name in names:
        if isinstance(frame[name].dtype, pd.PeriodDtype):
            frame = frame.set_index(name)
            break
    described = frame.attrs.get("series", {})
    if not isinstance(frame.index, pd.PeriodIndex):
        # Dates in any other form are read as a file's would be, with the same checks.
        numbered = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
        years = numbered and frame.index.min() >= 1800 and not isinstance(frame.index, pd.RangeIndex)
        text = frame.to_csv(index=years or not numbered)
        found = [(item.name, item.values) for item in read_bytes(text.encode()).series]
    else:
        frequency_of(frame.index)
        if frame.index.hasnans or frame.index.has_duplicates:
            period = str(frame.index[frame.index.duplicated() | frame.index.isna()][0])
            raise InputError(
                "duplicate_period", f"The period {period} is repeated or blank.", "Keep one row for each."
            )
        found = [(name, _numbers(name, frame[name].dropna().sort_index())) for name in frame.columns]
    return [Series(name, values, **described.get(name, {})) for name, values in found if len(values)]


def _numbers(name: str, column: "pd.Series[float]") -> "pd.Series[float]":
    values = pd.to_numeric(column, errors="coerce").astype(float)
    if values.isna().all():
        return values.dropna()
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
