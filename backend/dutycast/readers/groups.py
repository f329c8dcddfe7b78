"""Long format: which of a block's rows belong to which series."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dutycast.readers import vocabulary as words
from dutycast.readers.axes import Axis
from dutycast.readers.blocks import Block
from dutycast.readers.dates import parse_stamp
from dutycast.readers.labels import role_of
from dutycast.readers.limits import check_series
from dutycast.readers.numbers import is_words
from dutycast.readers.sheet import Sheet, quoted, text_of


@dataclass(frozen=True)
class Group:
    """`names` are the cells that set these rows apart, and `facts` are by role, as for a label."""

    rows: list[int]
    names: Sequence[str] = ()
    facts: Mapping[str, str] = field(default_factory=dict)


def _filled_down(sheet: Sheet, column: int, rows: Sequence[int]) -> list[str]:
    """A blank repeats the cell above, and "DUTY" is the same series as "Duty"."""
    texts = [""]
    spellings: dict[str, str] = {}
    for row in rows:
        text = text_of(sheet.rows[row][column]) or texts[-1]
        texts.append(spellings.setdefault(text.casefold().rstrip("."), text))
    return texts[1:]


def _variety(*columns: Sequence[object]) -> int:
    return len(set(zip(*columns, strict=True))) if columns else 1


def _needed(
    candidates: dict[int, list[str]], headings: Mapping[int, str], periods: Sequence[object]
) -> list[int]:
    """Drops the columns that add nothing to the rest, starting with codes and those on the right."""
    keys = dict(candidates)
    full = _variety(periods, *keys.values())

    def keep_first(column: int) -> tuple[bool, bool, bool, int]:
        heading = headings[column]
        is_code = re.search("code|id$", heading, re.IGNORECASE) is not None
        return bool(words.IDENTIFIER.match(heading)), bool(words.KEY.match(heading)), not is_code, -column

    for column in sorted(keys, key=keep_first):
        others = [texts for other, texts in keys.items() if other != column]
        declared = words.KEY.match(headings[column]) or words.IDENTIFIER.match(headings[column])
        if declared and (not others or _variety(*others) < _variety(*keys.values())):
            continue
        if _variety(periods, *others) == full:
            del keys[column]
    return list(keys)


def find_groups(sheet: Sheet, axis: Axis, block: Block, warnings: list[str]) -> tuple[list[Group], list[int]]:
    """The groups of rows, and the columns that hold their values."""
    rows = block.rows
    columns = sorted(block.value_columns + block.text_columns)
    headings = {column: block.header.text(sheet, column) for column in columns}
    roles = {column: role_of(heading) for column, heading in headings.items()}
    periods = [axis.stamps[row] for row in rows]
    repeats = len(set(periods)) <= 0.9 * len(rows) and len(rows) - len(set(periods)) > (len(rows) > 6)
    has_value_column = any(words.VALUE.match(heading) for heading in headings.values())
    candidates, values = {}, []
    for column in columns:
        declared = words.KEY.match(headings[column]) or roles[column] == "identifier"
        is_text = column in block.text_columns
        if is_text or (declared and repeats and column != block.value_columns[-1]):
            texts = _filled_down(sheet, column, rows)
            # A column with something new in each row is a remark, whatever its heading.
            names_series = len(set(texts)) <= len(rows) / 2 or has_value_column
            if texts[0] and roles[column] != "remark" and (repeats or (declared and names_series)):
                candidates[column] = texts
            elif not (roles[column] or words.UNIT.fullmatch(texts[-1]) or parse_stamp(texts[-1])):
                warnings.append(
                    f"The cells of {sheet.column_name(column)} were left out: "
                    f"they hold text, such as {quoted(next(filter(is_words, texts), texts[-1]))}."
                )
        elif not (roles[column] == "remark" and has_value_column):
            values.append(column)
    keys = _needed(candidates, headings, periods)
    members: dict[tuple[str, ...], list[int]] = {}
    for position, row in enumerate(rows):
        members.setdefault(tuple(candidates[column][position] for column in keys), []).append(row)
    check_series(len(members) * len(values))
    groups = []
    for names, own in members.items():
        last = sheet.rows[own[-1]]
        facts = {
            role: text_of(last[column]) for column, role in roles.items() if role and column not in values
        }
        facts = {role: text for role, text in facts.items() if text and len(values) == 1}
        if "identifier" in facts and len(keys) > 1:
            del facts["identifier"]
        groups.append(Group(own, names, facts))
    return groups, values
