"""What is exported, and ways to walk it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dutycast.presentation.sections import Block, Cell, Table, Tabs, View
from dutycast.records import Json

SIMULATED = "Simulated data"


@dataclass(frozen=True)
class Document:
    """`request` has its defaults filled in. `caption` says which run this is."""

    view: View
    kind: str
    request: Json
    caption: str


def leaves(blocks: Sequence[Block], tabs: tuple[str, ...] = ()) -> Iterator[tuple[Block, tuple[str, ...]]]:
    """Every block of every tab, with the labels of the tabs that hold it."""
    for block in blocks:
        if isinstance(block, Tabs):
            for tab in block.tabs:
                yield from leaves(tab.blocks, (*tabs, f"{block.label}: {tab.label}"))
        else:
            yield block, tabs


def blocks_of(view: View) -> list[Block]:
    return [block for section in view.sections for block, _ in leaves(section.blocks)]


def cells_of(table: Table) -> list[list[Cell]]:
    """A cell for every row and column."""
    padded = ([*row, *[None] * (len(table.columns) - len(row))] for row in table.rows)
    return [[entry if isinstance(entry, Cell) else Cell(value=entry) for entry in row] for row in padded]
