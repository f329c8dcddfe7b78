"""One analysis from raw request fields, and its result as a notebook wants it."""

import json
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from pydantic import ValidationError

from dutycast.analyses.kind import Kind
from dutycast.analyses.local import Report, run_locally
from dutycast.data.request import Request
from dutycast.errors import InputError
from dutycast.exports.briefing import briefing
from dutycast.exports.document import Document, blocks_of
from dutycast.exports.workbook import workbook
from dutycast.library.inputs import select, validated
from dutycast.presentation.sections import Block, Cell, Chart, Table
from dutycast.records import Notice, Result
from dutycast.series import Series
from dutycast.wording import listed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def _save(path: str | os.PathLike[str], content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        cause = f"{path} cannot be written: {error.strerror}."
        raise InputError(
            "unwritable_file", cause, "Close it if it is open, or choose another path."
        ) from None


class Analysis:
    """A finished run. Each field of its result is an attribute, and `analysis["field"]` is its JSON form."""

    def __init__(self, kind: Kind[Any, Any], request: Request, result: Result) -> None:
        self._kind = kind
        self._result = result
        self.request = request

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._result, name)

    def __getitem__(self, name: str) -> Any:
        return self.to_dict()[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *type(self._result).model_fields]

    def __repr__(self) -> str:
        return f"<{self._kind.title}: {self._kind.summary(self.request, self._result)}>"

    def to_json(self) -> str:
        return self._result.model_dump_json()

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(self.to_json())
        return fields

    def to_xlsx(self, path: str | os.PathLike[str]) -> None:
        """Write an Excel workbook."""
        _save(path, workbook(self._document))

    def to_report(self, path: str | os.PathLike[str]) -> None:
        """Write a briefing as one HTML file."""
        _save(path, briefing(self._document))

    @cached_property
    def _document(self) -> Document:
        view = self._kind.view(self.request, self._result)
        return Document(view, self._kind.name, self.request.model_dump(mode="json"), self._kind.title)

    @property
    def _blocks(self) -> list[Block]:
        return blocks_of(self._document.view)

    @property
    def figures(self) -> dict[str, "Figure"]:
        """The dashboard's charts, by their ids."""
        from html import escape

        from plotly.graph_objects import Figure

        return {
            chart.id: Figure(chart.figure).update_layout(
                title_text=escape(chart.title, quote=False), margin_t=90
            )
            for chart in self._blocks
            if isinstance(chart, Chart)
        }

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The dashboard's tables, by their ids, with unrounded values."""
        return {
            table.id: pd.DataFrame(
                [[cell.value if isinstance(cell, Cell) else cell for cell in row] for row in table.rows],
                columns=[f"{column.group} {column.label}".strip() for column in table.columns],
            )
            for table in self._blocks
            if isinstance(table, Table)
        }


def analyse(
    name: str, fields: Mapping[str, Any], series: Sequence[Series], report: Report | None = None
) -> Analysis:
    # The kinds load numba, which reading a file does not need.
    from dutycast.analyses.registry import kind_named

    kind = kind_named(name)
    request: Request = validated(kind.request, fields, "request")
    chosen = bool(request.series_names())
    if series:
        columns = request.usual_columns(series)
        try:
            request = request.with_columns(columns)
        except ValidationError:
            raise InputError(
                "series_not_chosen",
                f"The data hold {len(columns)} series, too many for one run: {', '.join(columns[:5])}, ...",
                'Name those to use in the request, target first: {"series": [{"name": "..."}]}.',
                field="series",
            ) from None
    resolved, result = run_locally(kind, request, select(series, request.series_names()), report)
    if (
        unused := []
        if chosen
        else [f"'{one.name}'" for one in series if one.name not in request.series_names()]
    ):
        message = f"These series were left out: {listed(unused[:10])}. To use one, name it under 'series'."
        result = result.model_copy(
            update={"warnings": [*result.warnings, Notice(code="left_out", message=message)]}
        )
    return Analysis(kind, resolved, result)
