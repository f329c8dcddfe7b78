"""Pieces from every table in a file, joined where they are one series and named apart where they are not."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.readers import vocabulary as words
from dutycast.readers.drafts import Draft
from dutycast.readers.observations import Observations, agree, period_text, settle, two_values
from dutycast.readers.options import ReadOptions
from dutycast.series import Series

_LONGEST_NAME = 200


@dataclass(frozen=True, eq=False)
class Piece:
    name: str
    frequency: Frequency
    observations: Observations
    unit: str
    draft: Draft


def _conflict(pieces: Sequence[Piece]) -> tuple[int, Piece, Piece] | None:
    seen: dict[int, Piece] = {}
    for piece in pieces:
        for ordinal, value in piece.observations.items():
            earlier = seen.setdefault(ordinal, piece)
            if not agree(earlier.observations[ordinal], value):
                return ordinal, earlier, piece
    return None


def _joined(pieces: Sequence[Piece], choice: str | None = None) -> Piece:
    observations: Observations = {}
    for piece in pieces:
        for ordinal, value in piece.observations.items():
            known = ordinal in observations
            observations[ordinal] = settle(observations[ordinal], value, choice) if known else value
    return replace(max(pieces, key=lambda piece: len(piece.observations)), observations=observations)


def _grouped(pieces: Sequence[Piece], key: Callable[[Piece], object]) -> list[list[Piece]]:
    groups: dict[object, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(key(piece), []).append(piece)
    return list(groups.values())


def _renamed(pieces: Sequence[Piece], name: Callable[[Piece], str]) -> list[Piece]:
    """An agency's ID stays with the longest series that bears it."""
    longest = max(pieces, key=lambda piece: len(piece.observations))
    keeps = longest if longest.draft.label.is_identifier else None
    return [piece if piece is keeps else replace(piece, name=name(piece)) for piece in pieces]


def _within_sheet(pieces: Sequence[Piece], options: ReadOptions, warnings: list[str]) -> list[Piece]:
    """Pieces of one sheet that share a name: columns side by side, or blocks one under another."""
    conflict = _conflict(pieces)
    columns = _grouped(pieces, lambda piece: piece.draft.columns[0])
    side_by_side = len({piece.draft.rows[0] for piece in pieces}) < len(pieces)
    if conflict is None and (
        not side_by_side or pieces[0].draft.label.is_identifier or pieces[0].draft.sheet.turned
    ):
        return [_joined(pieces)]
    sections = _grouped(pieces, lambda piece: piece.draft.section)
    if len(sections) > 1:
        parts = [part for group in sections for part in _within_sheet(group, options, warnings)]
        return _renamed(parts, lambda piece: ": ".join(filter(None, (piece.draft.section, piece.name))))
    if len(columns) > 1 or conflict is None:
        parts = [_within_column(group, options) for group in columns]
        if not pieces[0].draft.label.is_identifier:
            warnings.append(f"Several series are headed '{pieces[0].name}', so each is named with its place.")
        return _renamed(parts, lambda p: f"{p.name} ({p.draft.sheet.column_name(p.draft.columns[0])})")
    return [_within_column(pieces, options)]


def _within_column(pieces: Sequence[Piece], options: ReadOptions) -> Piece:
    if options.duplicates is None and (conflict := _conflict(pieces)):
        ordinal, *pair = conflict
        one, other = (f"{p.observations[ordinal]:.12g} in the table from {p.draft.where(0)}" for p in pair)
        raise two_values(pair[0].name, period_text(pair[0].frequency, ordinal), one, other)
    return _joined(pieces, options.duplicates)


def _across_sheets(pieces: Sequence[Piece]) -> list[Piece]:
    """Sheets continue one another if they share an ID, or if their names differ only in years or numbers."""
    if len(pieces) == 1:
        return list(pieces)
    stems = {re.sub(r"[\d\W]", "", piece.draft.sheet.name) for piece in pieces}
    if (len(stems) == 1 or pieces[0].draft.label.is_identifier) and _conflict(pieces) is None:
        return [_joined(pieces)]
    return _renamed(pieces, lambda piece: f"{piece.draft.sheet.name}: {piece.name}")


def _series(piece: Piece, name: str, warnings: list[str]) -> Series:
    label, titles = piece.draft.label, piece.draft.titles
    ordinals = sorted(piece.observations)
    values = np.array([piece.observations[ordinal] for ordinal in ordinals])
    if not np.isfinite(values).all():
        raise InputError("not_a_number", f"'{name}' adds up to more than can be held.", "Check its values.")
    # Only the first line describes the whole table. Later ones are notes on some of its columns.
    headings = [piece.draft.section, *titles[:1]]
    statuses = [label.adjusted, *map(words.seasonal_status, headings)]
    units = [
        text for line in titles for text in (line, *re.findall(r"\((.*?)\)|$", line), line.split(", ")[-1])
    ]
    if words.CUMULATIVE.search(" ".join([label.title, *headings])):
        warnings.append(f"'{name}' seems to hold year-to-date totals. Models need each period's own amount.")
    return Series(
        name,
        pd.Series(values, index=pd.PeriodIndex.from_ordinals(ordinals, freq=piece.frequency.pandas)),
        title="" if label.title == name else label.title,
        unit=piece.unit or next((text.strip("()") for text in units if words.UNIT.fullmatch(text)), ""),
        seasonally_adjusted=next((status for status in statuses if status is not None), None),
        simulated=bool(words.SIMULATED.search(" ".join([name, *headings]))),
    )


def assemble(pieces: Sequence[Piece], options: ReadOptions, warnings: list[str]) -> list[Series]:
    order = {piece.draft: position for position, piece in enumerate(pieces)}
    by_sheet = [
        piece
        for group in _grouped(pieces, lambda piece: (piece.draft.sheet.name, piece.name, piece.frequency))
        for piece in (group if len(group) == 1 else _within_sheet(group, options, warnings))
    ]
    named = [
        piece
        for group in _grouped(by_sheet, lambda piece: (piece.name, piece.frequency))
        for piece in _across_sheets(group)
    ]
    series = []
    taken: Counter[tuple[str, Frequency]] = Counter()
    for piece in sorted(named, key=lambda piece: order[piece.draft]):
        names = (f"{piece.name[: _LONGEST_NAME - 8]} ({number})" for number in count(2))
        name = piece.name[:_LONGEST_NAME].strip()
        while taken[name, piece.frequency]:
            name = next(names)
        taken[name, piece.frequency] += 1
        series.append(_series(piece, name, warnings))
    return series
