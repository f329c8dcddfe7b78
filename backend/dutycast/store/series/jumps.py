"""Telling a change of units or a rebasing from a revision or a real shock."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median

import numpy as np

Values = Mapping[str, float]

# By periods of overlap: the least shift, in logs, that a revision is unlikely to make in all of them.
_LEAST_SHIFT = ((12, 0.005), (6, 0.03), (3, 0.1), (2, 0.25))
_AGREEING = 0.8
_RATE = re.compile(r"%|per ?cent", re.IGNORECASE)


@dataclass(frozen=True)
class Jump:
    """The file's values at `periods` are about `factor` times what the rest of the history implies."""

    factor: float
    reason: str
    periods: frozenset[str]

    def rescale(self, values: Values) -> dict[str, float]:
        # Fifteen digits drop the binary noise, so that a later full file revises nothing.
        return {
            period: value if period in self.periods else float(f"{value * self.factor:.15g}")
            for period, value in values.items()
        }


def find_jump(stored: Values, new: Values, unit: str = "") -> Jump | None:
    if all(stored.get(period) == value for period, value in new.items()):
        return None
    return _in_overlap(stored, new) or _at_either_end(stored, new, is_rate=bool(_RATE.search(unit)))


def _times(factor: float) -> str:
    power = math.log10(factor)
    if abs(power - round(power)) > 1e-9:
        return f"{factor:.4g} times"
    return f"{factor:,.0f} times" if factor > 1 else f"1/{1 / factor:,.0f} of"


def _in_overlap(stored: Values, new: Values) -> Jump | None:
    pairs = [(stored[period], value) for period, value in new.items() if stored.get(period) and value]
    ratios = [ratio for old, value in pairs if 1e-100 < (ratio := value / old) < 1e100]
    if not ratios:
        return None
    ratio = median(ratios)
    shift, scatter = abs(math.log(ratio)), np.abs(np.log(np.array(ratios) / ratio))
    power = round(math.log10(ratio))
    off_power = abs(math.log10(ratio) - power)

    def agree(within: float) -> bool:
        return bool((scatter <= within).sum() >= _AGREEING * len(pairs))

    least = next((least for count, least in _LEAST_SHIFT if len(pairs) >= count), math.inf)
    steady = shift > least and agree(min(shift / 5, 0.05))
    # Units can change along with ordinary revisions, which blur the ratio.
    exact = len(pairs) >= 6 and agree(0.002)
    if power and off_power < (0.001 if exact else 0.1) and agree(0.4):
        factor, cause = 10.0**power, "a change of units"
    elif steady:
        factor, cause = ratio, "a rebasing"
    else:
        return None
    reason = (
        f"Where they overlap, the file's values are about {_times(factor)} the stored ones, as after {cause}."
    )
    return Jump(factor, reason, frozenset(new))


def _at_either_end(stored: Values, new: Values, *, is_rate: bool) -> Jump | None:
    merged = {**stored, **new}
    ascending = sorted(period for period, value in merged.items() if value)
    signed = min(merged.values()) <= 0
    for periods, word in ((ascending, "From"), (ascending[::-1], "Up to")):
        sizes = np.log10(np.abs([merged[period] for period in periods]))
        for at in np.flatnonzero(np.abs(np.diff(sizes)) > 0.7) + 1:
            before, after = periods[:at], periods[at:]
            if any(stored.get(period) == merged[period] for period in after):
                continue
            if not any(period in stored for period in before):
                continue
            if power := _step(sizes[:at].tolist(), sizes[at:].tolist(), signed=signed, is_rate=is_rate):
                reason = (
                    f"{word} {after[0]}, the file's values are about {_times(10.0**power)} "
                    "those next to them, as after a change of units."
                )
                return Jump(10.0**power, reason, frozenset(after))
    return None


def _step(before: list[float], after: list[float], *, signed: bool, is_rate: bool) -> int:
    """The power of ten between two runs of base-10 logs, or 0 if the series could have moved so by itself."""
    level = median(before[-3:])
    step = median(after[:3]) - level
    power = round(step)
    if not 0 < abs(power) < 100 or any(abs(size - level) < abs(step) / 2 for size in after[:12]):
        return 0
    if signed:
        # A balance or a growth rate passes close to zero, so one small value says nothing.
        beyond = min(after[:3]) - max(before) if step > 0 else min(before[-12:]) - max(after[:3])
        if beyond < 1.3 or (step < 0 and len(after) < 3):
            return 0
    elif abs(step) < 1.5 * np.abs(np.diff(before)).max(initial=0):
        return 0
    if abs(power) == 1:
        return power if len(before) >= 12 and abs(step - power) < 0.2 and not is_rate else 0
    thousands = 3 * round(step / 3)
    return thousands if abs(step - thousands) < 0.7 else power
