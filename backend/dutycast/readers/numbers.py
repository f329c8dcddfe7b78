"""Numbers as people write them. The decimal mark is decided from whole columns, never cell by cell."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from dutycast.readers.sheet import Cell

_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_MISSING = re.compile(
    r"[-–—−.…:*?x ]*|#?n[./ ]{0,2}[adp]\.?|n\.?y\.?a\.?|nan|nat|null|none|<na>|tb[acd]|missing|not available"
    r"|\[[a-z]{1,3}\]|\((?:[a-z]{1,2}|n/a)\)|: [a-z]+|[$£€] ?-+",
    re.IGNORECASE,
)
_MARKS = re.compile(
    r"(?<=[\d)%])(?:\s*(?:\[[^]]*\]|\((?:[a-z ]+|note \d+)\)|[*†‡#^¹²³⁰-⁹ᵖʳᵉ]|provisional|revised|[pref]))+$"
    r"|(?<=[\d)%]) \(\d\)$|^(?:[pre] |[*^]+ ?|')",
    re.IGNORECASE,
)
_CURRENCY = re.compile(r"[A-Z]{0,2}[$£€¥₹]|AUD|GBP|USD|EUR|NZD|CAD|CHF")
_SUFFIX = re.compile(r"(?<=[\d)]) ?(%|k|m|mn|b|bn|million|billion)(?=\)?$)", re.IGNORECASE)
_EXPONENT = r"(?:[eE][-+]?[0-9]{1,3})?"


def _digits(group: str, mark: str) -> re.Pattern[str]:
    western = rf"[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"
    indian = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else western
    return re.compile(rf"(?:(?:{western}|{indian}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")


_WITH_POINT, _WITH_COMMA = _digits(",", "."), _digits(".", ",")


class Number(NamedTuple):
    """The value under each decimal mark, or None where that mark makes no sense of the text."""

    point: float | None
    comma: float | None
    currency: str = ""
    suffix: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def _value(text: str, pattern: re.Pattern[str], group: str, sign: int) -> float | None:
    if not pattern.fullmatch(text):
        return None
    value = sign * float(re.sub(f"[{group} '’]", "", text).replace(",", "."))
    return value if math.isfinite(value) else None


@lru_cache(maxsize=1 << 16)
def _parse_decorated(text: str) -> Number | None:
    text = _MARKS.sub("", re.sub("[−–‒‑]", "-", text))
    currency = _CURRENCY.search(text)
    text = _CURRENCY.sub("", text, count=1).strip()
    suffix = _SUFFIX.search(text)
    text = _SUFFIX.sub("", text)
    negative = re.fullmatch(r"\(-?(.*)\)|-(.*)|(.*)-", text)
    digits = ("".join(negative.groups("")) if negative else text.removeprefix("+")).strip()
    sign = -1 if negative else 1
    point, comma = _value(digits, _WITH_POINT, ",", sign), _value(digits, _WITH_COMMA, ".", sign)
    if point is None and comma is None:
        return None
    return Number(point, comma, currency[0] if currency else "", suffix[1].lower() if suffix else "")


def parse_number(cell: Cell) -> Number | None:
    if not isinstance(cell, str):
        return Number(cell, cell)
    if _PLAIN.fullmatch(cell):
        value = float(cell)
        return Number(value, None if "." in cell else value)
    return _parse_decorated(cell) if 0 < len(cell) <= 80 else None


def is_number(cell: Cell) -> bool:
    return parse_number(cell) is not None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_words(cell: Cell) -> bool:
    return not is_number(cell) and not is_missing(cell)


def proven_marks(numbers: Iterable[Number | None]) -> dict[str, int]:
    """The decimal marks that some number needs, each with the position of the first such number."""
    marks: dict[str, int] = {}
    for position, number in enumerate(numbers):
        if number is not None and (number.point is None or number.comma is None):
            marks.setdefault("comma" if number.point is None else "point", position)
    return marks


def mark_by_size(numbers: Sequence[Number]) -> str | None:
    """Beside 950 and 987, the only sensible reading of 1.012 is a thousand and twelve."""
    sure = [abs(number.point) for number in numbers if number.point and number.point == number.comma]
    doubtful = [number for number in numbers if number.is_ambiguous]
    if not sure or median(sure) < 100:
        return None
    sizes = {
        "point": median(abs(number.point or 0) for number in doubtful),
        "comma": median(abs(number.comma or 0) for number in doubtful),
    }
    return next((mark for mark, size in sizes.items() if 0.1 < size / median(sure) < 20), None)
