"""POST /imports, and the imports that are held for confirmation."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response, UploadFile
from pydantic import Field, TypeAdapter, ValidationError

from dutycast.api.callers import Who
from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.schemas.series import Confirm, HeldImport, Import, ImportChoice, ImportedSeries
from dutycast.api.schemas.shared import Page
from dutycast.errors import InputError
from dutycast.readers import ReadOptions, read_bytes
from dutycast.series import Series
from dutycast.store.accounts import audit
from dutycast.store.series.held import get_waiting, list_held
from dutycast.store.series.importing import Merged, confirm_held, import_series, preview_import, reject_held

router = APIRouter(prefix="/imports", tags=["series"])

SKETCH_POINTS = 120
_CHOICES: TypeAdapter[list[ImportChoice]] = TypeAdapter(Annotated[list[ImportChoice], Field(min_length=1)])


class ImportForm(ReadOptions):
    file: UploadFile | None = None
    text: str | None = Field(default=None, description="A pasted table of up to 1 MB, in place of `file`.")
    series: list[str] = Field(default=[], description="The names to keep. By default, all.")
    choices: str | None = Field(
        default=None, description="In place of `series`: a JSON list of {name, frequency, store_as, history}."
    )


@router.post("", status_code=201, responses={200: {"model": Import, "description": "A preview"}})
def import_file(
    database: Database,
    caller: Who,
    response: Response,
    form: Annotated[ImportForm, Form(media_type="multipart/form-data")],
    preview: bool = False,
) -> Import:
    """Store the file's series, all or none. A preview reports the same changes and stores nothing."""
    content, filename = _upload(form)
    options = ReadOptions(**form.model_dump(include=set(ReadOptions.model_fields)))
    if form.file is None:
        options = options.model_copy(update={"encoding": None})
    reading = read_bytes(content, filename, options)
    chosen = _chosen(reading.series, form)
    found = [series for series, _ in chosen]
    confirmed = {
        (series.name, series.frequency): choice.history for series, choice in chosen if choice.history
    }
    with database.begin() as connection:
        if preview:
            response.status_code = 200
            merged = preview_import(connection, found, confirmed=confirmed)
        else:
            merged = import_series(connection, found, filename, confirmed=confirmed, attended=True)
            audit.record_import(connection, caller.name, filename, merged)
    return Import(series=[_described(each, sketch=preview) for each in merged], warnings=reading.warnings)


@router.get("/held")
def list_held_imports(
    database: Database,
    series_id: Annotated[int | None, Query(ge=0, le=2**53)] = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[HeldImport]:
    """Imports that look like a change of units or a rebasing, and wait to be confirmed or rejected."""
    with database.connect() as connection:
        rows, total = list_held(connection, series_id, limit, offset)
    return Page[HeldImport](items=rows, total=total, limit=limit, offset=offset)


@router.post("/held/{id}/confirm")
def confirm_held_import(database: Database, caller: Who, id: Id, body: Confirm) -> ImportedSeries:
    with database.begin() as connection:
        merged = confirm_held(connection, id, body.history)
        how = "rescaling its history" if body.history == "rescale" else "as a real change"
        summary = f"Accepted the held import of '{merged.name}', {how}."
        audit.record(connection, caller.name, "import.confirmed", summary, f"/series/{merged.id}", held_id=id)
        return _described(merged)


@router.post("/held/{id}/reject", status_code=204)
def reject_held_import(database: Database, caller: Who, id: Id) -> None:
    with database.begin() as connection:
        held = get_waiting(connection, id)
        reject_held(connection, id)
        summary, link = f"Rejected the held import of '{held.name}'.", f"/series/{held.series_id}"
        audit.record(connection, caller.name, "import.rejected", summary, link, held_id=id)


def _upload(form: ImportForm) -> tuple[bytes, str]:
    if form.file is not None and form.text is None:
        # Some clients send the whole path, with either kind of slash.
        return form.file.file.read(), PureWindowsPath(form.file.filename or "").name[:255]
    if form.text is not None and form.file is None:
        return form.text.encode(), "Pasted text"
    raise InputError("no_file", "An import needs either `file` or `text`.", "Send one of them.", field="file")


def _choices(form: ImportForm) -> list[ImportChoice]:
    if not form.choices:
        return [ImportChoice(name=name) for name in dict.fromkeys(form.series)]
    try:
        return _CHOICES.validate_json(form.choices)
    except ValidationError as error:
        fault = error.errors()[0]
        field = ".".join(map(str, ("choices", *fault["loc"])))
        remedy = 'Send a list such as [{"name": "A123", "store_as": "prices"}].'
        raise InputError("invalid_request", f"{field}: {fault['msg']}.", remedy, field=field) from None


def _chosen(found: list[Series], form: ImportForm) -> list[tuple[Series, ImportChoice]]:
    """The series to store, under the names to store them by, in the order in which they were asked for."""
    if form.choices and form.series:
        cause = "`series` and `choices` both say which series to keep."
        raise InputError("invalid_request", cause, "Send one of them.", field="choices")
    if not form.choices and not form.series:
        return [(each, ImportChoice(name=each.name)) for each in found]
    named: dict[str, list[Series]] = {}
    for each in found:
        named.setdefault(each.name, []).append(each)
    chosen = []
    for choice in _choices(form):
        matches = [each for each in named.get(choice.name, []) if choice.frequency in (None, each.frequency)]
        if not matches:
            kind = f"{choice.frequency} series" if choice.frequency else "series"
            cause = f"The file has no {kind} '{choice.name}'."
            remedy = "Preview the file to see the names in it."
            raise InputError("unknown_series", cause, remedy, field="series", series=choice.name)
        chosen += [(replace(each, name=choice.store_as or each.name), choice) for each in matches]
    return chosen


def _described(merged: Merged, *, sketch: bool = False) -> ImportedSeries:
    described = ImportedSeries.model_validate(merged)
    described.sketch = _sketch(merged.observations) if sketch else None
    return described


def _sketch(values: Sequence[float]) -> list[float]:
    """A long series keeps the lowest and highest value of each stretch, so that a stray one still shows."""
    if len(values) <= SKETCH_POINTS:
        return list(values)
    width = -(-2 * len(values) // SKETCH_POINTS)
    stretches = (values[start : start + width] for start in range(0, len(values), width))
    return [value for each in stretches for value in sorted((min(each), max(each)), key=each.index)]
