"""The words by which tables label their parts."""

import re


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^(?:{pattern})\s*(?:\(.*\))?\W*$".replace("~", "[ _-]?"), re.IGNORECASE)


def _within(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])".replace("~", "[ _-]?"), re.IGNORECASE)


YEAR = _whole(r"(?:(?:calendar|fiscal|financial|fin|tax|budget)~)?(?:years?|yr)|fy|jahr|année")
FISCAL = _within("fiscal|financial|fin|fy|tax")
MONTH = _whole(r"(?:(?:calendar|fiscal)~)?(?:months?|mth|mon)(?:~(?:no|num|number|name))?|monat|mois")
QUARTER = _whole(r"(?:(?:calendar|fiscal)~)?(?:quarters?|qtr)(?:~(?:no|num|number))?")
DAY = _whole("day")
DATE = _whole(
    r"(?:(?:observation|obs|ref|reference|time|calendar|reporting)~)?(?:dates?|periods?|month|quarter)"
    r"(?:~(?:end|ended|ending|start|and year))?|year~(?:and )?(?:month|quarter)|yyyy~mm(?:~dd)?|datum|fecha"
)
# Dates about the data, not of the data.
OTHER_DATE = _within(
    r"series~(?:start|end)|release[ds]?|publication|published|updated?|realtime|vintage|revised|revision"
    r"|extracted|downloaded|retrieved|created|modified"
)
DERIVED = _within(
    r"(?:sub)?totals?|sum|average|avg|mean|median|min|max|changes?|growth|difference|variance|f?ytd|to~date"
    r"|cumulative|annual|full~year|year"
)
SPAN = re.compile(r"\d{4} (?:to|-) [a-z]+ \d{4}", re.IGNORECASE)
CUMULATIVE = _within("f?ytd|year~to~date|cumulative")
SIMULATED = _within("simulated")

IDENTIFIER = _whole(r"series~(?:id|code|key)|cdid|(?:dataset )?identifier(?: code)?|mnemonic|vector")
TITLE = _whole(r"title|data item description|series~title")
UNITS = _whole(r"units?(?:~of~measure|~measure)?|uom")
UNIT_PREFIX = _whole("preunit")
ADJUSTMENT = _whole(r"series~type|(?:seasonal~)?adjustment(?:~type)?|tsest|s_adj")
TYPE = _whole("type")
FREQUENCY = _whole(r"freq(?:uency)?")
REMARK = _whole(
    r"sources?(?: dataset id)?|(?:important |foot)?notes?|comments?|remarks?|(?:obs~)?status|flags?|symbol"
    r"|description|data~type|collection month|no\.? obs|decimals|transform"
)
KEY = _whole(
    r"(?:(?:series|variable|indicator|measure|item|tax|region|state|area|geo|country|account)"
    r"(?:~(?:name|code|id|type|line))?)|name|id|code|key|category|geography|postcode"
)
VALUE = _whole(r"(?:obs~)?values?|observation|amount")
ROW_NUMBER = _whole(r"|#|no|n|t|row|obs|id|index|unnamed: 0")

_SCALE = r"(?:m|mn|b|bn|k|(?:m|b)illions?|thousands?|['’]?000s?)"
_CURRENCY = r"(?:[a-z]{0,2}[$£€¥₹]|aud|gbp|usd|eur|nzd|cad)"
UNIT = re.compile(
    rf"[(\[]?(?:{_CURRENCY} ?{_SCALE}?|{_SCALE} ?{_CURRENCY}|(?:m|b)illions?|thousands?|['’]?000s?|%|per ?cent"
    r"|index(?: numbers?)?|(?:index,? )?\S+ ?= ?100|no\.?|number|count)[)\]]?",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(r" ?\[notes? [^]]{1,20}\]| ?(?:\[\w{1,2}\]|\([a-j]\)|\(note \d+\)|[*†‡¹]){1,4}$")


def names_periods(text: str) -> bool:
    return any(pattern.match(text) for pattern in (DATE, YEAR, MONTH, QUARTER, DAY))


def is_title(line: str) -> bool:
    """Unlike a unit, a comment or a line such as "Source: Treasury"."""
    lead = line.partition(":")[0]
    return line[:1].isalnum() and not (UNIT.fullmatch(line) or REMARK.match(lead) or OTHER_DATE.match(lead))


def seasonal_status(text: str) -> bool | None:
    """From prose. A bare SA is not enough: it is also South Australia."""
    if re.search(r"(not?n?|un)[ _-]?seasonally[ _-]adj|seasonally unadj|\bunadjusted|\bnsa\b", text, re.I):
        return False
    return True if re.search(r"seasonally[ _-]adj|\bseas\.? adj", text, re.IGNORECASE) else None


def declared_status(text: str) -> bool | None:
    """From a cell that is known to give the seasonal status, in words or as an SDMX code."""
    code = text.lower()
    if code in {"original", "n", "nsa", "10"}:
        return False
    return True if code in {"trend", "sa", "sca", "s", "y", "20", "30"} else seasonal_status(text)
