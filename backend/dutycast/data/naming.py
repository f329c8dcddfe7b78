"""A title and a unit for a series that has only a name, such as stamp_duty_gbp_m."""

import re

from dutycast.series import Series

_CURRENCIES = {"gbp": "£", "eur": "€", "usd": "US$", "aud": "A$", "nzd": "NZ$", "cad": "C$", "hkd": "HK$"}
_SCALES = {"k": "thousand", "000": "thousand", "m": "million", "mn": "million", "bn": "billion"}
_SPELLINGS = {
    word.lower(): word
    for word in (
        *("CPI", "GDP", "HPI", "SDLT", "UK", "NZ", "NSW", "QLD", "VIC"),
        *("Australia", "England", "Ireland", "London", "Scotland", "Sydney", "Wales"),
    )
}
_UNIT = re.compile(rf"(.*[^_])_+({'|'.join(_CURRENCIES)})(?:_?({'|'.join(_SCALES)}))?", re.IGNORECASE)


def unit_in(name: str) -> str:
    """Only a currency code at the end counts, with any scale after it."""
    if not (match := _UNIT.fullmatch(name)):
        return ""
    return (
        f"{_CURRENCIES.get(match[2].lower(), match[2])} {_SCALES.get((match[3] or '').lower(), '')}".strip()
    )


def title_from(name: str, *, keep_unit: bool = False) -> str:
    match = _UNIT.fullmatch(name)
    words = (match[1] if match else name).replace("_", " ").split()
    text = " ".join(_SPELLINGS.get(word, word) for word in words) or name
    return text[:1].upper() + text[1:] + (f" ({unit_in(name)})" if match and keep_unit else "")


def currency_label(given: str | None, target: Series) -> str:
    return (target.unit[:200] or unit_in(target.name)) if given is None else given
