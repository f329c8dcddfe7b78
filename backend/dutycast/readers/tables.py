"""The tables on a sheet, whichever way they lie: wide, long, or years against months."""

from collections.abc import Sequence
from dataclasses import replace

from dutycast.readers import vocabulary as words
from dutycast.readers.axes import Axis, axis_from_title, find_axes, has_number
from dutycast.readers.blocks import Block, find_blocks, stub_text
from dutycast.readers.dates import Stamp, parse_stamp
from dutycast.readers.drafts import Draft
from dutycast.readers.groups import Group, find_groups
from dutycast.readers.labels import Label, label_of
from dutycast.readers.numbers import is_number
from dutycast.readers.options import ReadOptions
from dutycast.readers.sheet import Sheet, quoted, text_of
from dutycast.readers.timeline import resolve


def _dated_rows(sheet: Sheet, axes: Sequence[Axis]) -> int:
    return max((sum(has_number(sheet, axis.span, row) for row in axis.stamps) for axis in axes), default=0)


def _orient(sheet: Sheet, warnings: list[str]) -> tuple[Sheet, list[Axis]]:
    """The sheet with its periods running down the rows."""
    axes = find_axes(sheet)
    down = _dated_rows(sheet, axes)
    if down >= len(sheet.columns):
        return sheet, axes
    turned = sheet.turn()
    across = find_axes(turned)
    if _dated_rows(turned, across) > down:
        return turned, across
    if axes:
        return sheet, axes
    lines = [[text_of(cell) for cell in row if cell != ""] for row in sheet.rows[:10]]
    titles = [sheet.name, *(" ".join(line) for line in lines if not any(map(is_number, line[1:])))]
    axes = axis_from_title(sheet, titles, warnings)
    return (sheet, axes) if axes else (turned, axis_from_title(turned, titles, warnings))


def _months_across(sheet: Sheet, axis: Axis, block: Block) -> tuple[int, dict[int, Stamp]] | None:
    """Where years run down and months or quarters across: the row that gives them, and each column's."""
    if not all(axis.stamps[row].is_year for row in block.rows):
        return None
    for row in reversed(range(max(block.header.top - 1, 0), block.rows[0])):
        cells = {column: sheet.rows[row][column] for column in axis.span}
        parts = {
            column: part for column, cell in cells.items() if (part := parse_stamp(cell)) and part.is_part
        }
        if len(parts) > 1:
            return row, parts
        numbers = {column: text_of(cell).lstrip("0") for column, cell in cells.items() if is_number(cell)}
        if row not in axis.stamps and set(numbers.values()) == set(map(str, range(1, 13))):
            return row, {column: Stamp(month=int(text), numbered=True) for column, text in numbers.items()}
        if row not in axis.stamps and list(numbers.values()) == ["1", "2", "3", "4"]:
            return row, {column: Stamp(quarter=int(text), counted=True) for column, text in numbers.items()}
    return None


def _combined(group: Group, label: Label, alone: bool) -> Label:
    """In long format a lone column of values adds nothing to the name of its rows."""
    if not group.names and not group.facts:
        return label
    own = label_of([*group.names, "" if alone and group.names else label.name], dict(group.facts))
    return replace(
        own, unit=own.unit or label.unit, adjusted=label.adjusted if own.adjusted is None else own.adjusted
    )


def _crosstab(
    sheet: Sheet,
    axis: Axis,
    block: Block,
    across: tuple[int, dict[int, Stamp]],
    options: ReadOptions,
    warnings: list[str],
) -> list[Draft]:
    part_row, parts = across
    groups, values = find_groups(sheet, axis, block, warnings)
    for column in values:
        heading = block.header.text(sheet, column)
        if column not in parts and not words.DERIVED.search(heading):
            warnings.append(
                f"{quoted(heading)} in {sheet.column_name(column)} is not a month and was left out."
            )
    header = replace(block.header, names=[row for row in block.header.names if row < part_row] + [part_row])
    by_label: dict[Label, list[int]] = {}
    for column, label in header.labels(sheet, list(parts)).items():
        name = label.name.rpartition(": ")[0]
        by_label.setdefault(replace(label, name=name, title=name), []).append(column)
    corner = stub_text(sheet, axis, part_row)
    is_fiscal = words.YEAR.match(corner) and words.FISCAL.search(corner)
    titles = [block.section, *block.titles, "" if words.names_periods(corner) else corner]
    title = next((text for text in titles if words.is_title(text)), sheet.name)
    drafts = []
    for group in groups:
        for label, columns in by_label.items():
            places = [(row, column) for row in group.rows for column in columns]
            stamps = [parts[column].within(axis.stamps[row]) for row, column in places]
            if is_fiscal:
                stamps = [stamp._replace(fiscal=stamp.fiscal or "bare") for stamp in stamps]

            def where(position: int, places: Sequence[tuple[int, int]] = places) -> str:
                column = places[position][1]
                return f"{quoted(sheet.rows[part_row][column])} in {sheet.where(part_row, column)}"

            named = label if label.name or group.names else label_of([title], {"unit": label.unit})
            drafts.append(
                Draft(
                    sheet,
                    _combined(group, named, alone=not label.name),
                    resolve(stamps, where, options, warnings),
                    [row for row, _ in places],
                    [column for _, column in places],
                    block.section,
                    block.titles,
                )
            )
    return drafts


def _columns(
    sheet: Sheet, axis: Axis, blocks: Sequence[Block], options: ReadOptions, warnings: list[str]
) -> list[Draft]:
    # Rows with no values still show the order of days and months, and of months in a fiscal year.
    valued = {row for block in blocks for row in block.rows}
    dated = [
        row
        for row, stamp in axis.stamps.items()
        if row in valued or (row > min(valued) and not stamp.is_year)
    ]

    def where(position: int) -> str:
        return f"{quoted(stub_text(sheet, axis, dated[position]))} in {sheet.where(dated[position])}"

    moments = dict(
        zip(dated, resolve([axis.stamps[row] for row in dated], where, options, warnings), strict=True)
    )
    drafts = []
    for block in blocks:
        groups, values = find_groups(sheet, axis, block, warnings)
        labels = block.header.labels(sheet, values)
        for group in groups:
            own = [moments[row] for row in group.rows]
            for column, label in labels.items():
                if not label.name and len(values) > 1:
                    label = replace(label, name=sheet.column_name(column))
                label = _combined(group, label, alone=len(values) == 1)
                columns = [column] * len(own)
                drafts.append(Draft(sheet, label, own, group.rows, columns, block.section, block.titles))
    return drafts


def drafts_of_tables(sheet: Sheet, options: ReadOptions, warnings: list[str]) -> list[Draft]:
    sheet, axes = _orient(sheet, warnings)
    drafts = []
    for axis in axes:
        plain = []
        for block in find_blocks(sheet, axis, warnings):
            if across := _months_across(sheet, axis, block):
                drafts += _crosstab(sheet, axis, block, across, options, warnings)
            else:
                plain.append(block)
        if plain:
            drafts += _columns(sheet, axis, plain, options, warnings)
    return drafts
