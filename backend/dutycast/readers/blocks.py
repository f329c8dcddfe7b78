"""A column of dates cut into blocks, wherever a new header or a section heading interrupts it."""

from collections.abc import Sequence
from dataclasses import dataclass

from dutycast.errors import InputError
from dutycast.readers import vocabulary as words
from dutycast.readers.axes import Axis, has_number
from dutycast.readers.labels import Header, find_header, role_of, titles_above
from dutycast.readers.numbers import is_missing, is_number, is_words
from dutycast.readers.sheet import Sheet, quoted, text_of


@dataclass(frozen=True)
class Block:
    rows: list[int]
    header: Header
    value_columns: list[int]
    text_columns: list[int]
    section: str
    titles: list[str]


def stub_text(sheet: Sheet, axis: Axis, row: int) -> str:
    return " ".join(text_of(sheet.rows[row][column]) for column in sorted(axis.dating)).strip()


def _heading_in(sheet: Sheet, axis: Axis, gap: range) -> str:
    """The text of the last line in the gap that holds words and no numbers."""
    for row in reversed(gap):
        cells = [sheet.rows[row][column] for column in (*axis.dating, *axis.span)]
        if row not in axis.stamps and any(map(is_words, cells)) and not has_number(sheet, axis.span, row):
            return ", ".join(text_of(cell) for cell in cells if cell != "")
    return ""


def _split_columns(sheet: Sheet, axis: Axis, rows: Sequence[int]) -> tuple[list[int], list[int]]:
    values: list[int] = []
    texts: list[int] = []
    sample = rows[:: len(rows) // 500 + 1]
    for column in axis.span:
        cells = sheet.columns[column]
        filled = [cells[row] for row in sample if not is_missing(cells[row])]
        filled = filled or [cells[row] for row in rows if cells[row] != "" and not is_missing(cells[row])]
        if filled:
            (values if 2 * sum(map(is_number, filled)) >= len(filled) else texts).append(column)
    return values, texts


def _is_new_header(sheet: Sheet, axis: Axis, gap: range, columns: Sequence[int]) -> bool:
    for row in gap:
        count = sum(is_words(sheet.rows[row][column]) for column in columns)
        corner = stub_text(sheet, axis, row)
        if count >= max(2, len(columns) / 2) or (count and (words.names_periods(corner) or role_of(corner))):
            return True
    return False


def _ragged(where: str) -> InputError:
    """In text, a value beyond the last heading means that a delimiter split a cell and shifted the rest."""
    return InputError(
        "ragged_row",
        f"There are more values than headings in {where}.",
        "Put quotation marks round numbers such as 1,234, or give every column a heading.",
    )


def _check_width(sheet: Sheet, axis: Axis, block: Block) -> None:
    if sheet.turned:
        last = max(row for row in range(len(sheet.rows)) if row in axis.stamps or stub_text(sheet, axis, row))
        beyond = [(row, column) for row in range(last + 1, len(sheet.rows)) for column in block.value_columns]
    else:
        headings = [sheet.rows[row] for row in (*block.header.names, *block.header.facts.values())]
        headed = (column for cells in headings for column, cell in enumerate(cells) if cell != "")
        last = max(headed, default=len(sheet.columns))
        beyond = [(row, column) for column in block.value_columns if column > last for row in block.rows]
    for row, column in beyond:
        if is_number(sheet.rows[row][column]):
            raise _ragged(sheet.where(row, column))


def _report_left_out(sheet: Sheet, axis: Axis, blocks: Sequence[Block], warnings: list[str]) -> None:
    headers = {row for block in blocks for row in (*block.header.names, *block.header.facts.values())}
    columns = sorted({column for block in blocks for column in block.value_columns})
    valued = {row for block in blocks for row in block.rows} | headers
    for row in axis.stamps:
        for column in columns if row not in valued else ():
            if is_words(cell := sheet.rows[row][column]):
                warnings.append(
                    f"{quoted(cell)} in {sheet.where(row, column)} is not a number and was left out."
                )
    undated = []
    for row in range(min(blocks[0].header.top, blocks[0].rows[0]), len(sheet.rows)):
        if row not in axis.stamps and row not in headers and has_number(sheet, columns, row):
            line = " ".join(text_of(cell) for cell in sheet.rows[row] if is_words(cell))
            if not (words.DERIVED.search(line) or words.SPAN.search(line) or role_of(line)):
                undated.append(row)
    if not undated:
        return
    first = f"{quoted(stub_text(sheet, axis, undated[0]))} in {sheet.where(undated[0])}"
    if len(undated) > max(3, len(axis.stamps) / 4):
        raise InputError(
            "bad_date",
            f"{len(undated)} dates were not understood, such as {first}.",
            "Write periods like 2020-04 or 2020-Q2.",
        )
    for row in undated:
        text = stub_text(sheet, axis, row)
        cause = f"{quoted(text)} is not a date" if text else "it has no date"
        warnings.append(f"The values in {sheet.where(row)} were left out: {cause}.")


def find_blocks(sheet: Sheet, axis: Axis, warnings: list[str]) -> list[Block]:
    runs: list[tuple[range, list[int]]] = []
    previous = -1
    for row in axis.stamps:
        if has_number(sheet, axis.span, row):
            gap = range(previous + 1, row)
            if not runs or _heading_in(sheet, axis, gap):
                runs.append((gap, []))
            runs[-1][1].append(row)
            previous = row
    blocks: list[Block] = []
    for gap, rows in runs:
        values, texts = _split_columns(sheet, axis, rows)
        if blocks and not _is_new_header(sheet, axis, gap, values):
            header, titles, section = blocks[-1].header, blocks[-1].titles, _heading_in(sheet, axis, gap)
        else:
            # Dated rows with no numbers yet, such as "n.a.", lie between the header and the first value.
            end = rows[0]
            while end > gap.start and end - 1 in axis.stamps:
                end -= 1
            header = find_header(sheet, range(gap.start, end), axis.dating, values or texts)
            titles = titles_above(sheet, header.top, min(axis.dating))
            below = range(max([header.top, *header.names, *header.facts.values()]) + 1, end)
            section = _heading_in(sheet, axis, below) or next(iter(titles), "")
        blocks.append(Block(rows, header, values, texts, section, titles))
        if sheet.delimiter:
            _check_width(sheet, axis, blocks[-1])
    if blocks:
        _report_left_out(sheet, axis, blocks, warnings)
    return blocks
