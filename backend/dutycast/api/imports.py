"""POST /imports."""

from pathlib import PureWindowsPath
from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from dutycast.api.dependencies import Database
from dutycast.api.schemas import Import, ImportedSeries
from dutycast.errors import InputError
from dutycast.readers import read_bytes
from dutycast.series import Series
from dutycast.store.importing import import_series, preview_import

router = APIRouter(tags=["series"])


@router.post("/imports", status_code=201, responses={200: {"model": Import, "description": "A preview"}})
def import_file(
    database: Database,
    response: Response,
    file: UploadFile,
    series: Annotated[list[str] | None, Form(description="The names to keep. By default, all.")] = None,
    preview: bool = False,
) -> Import:
    """Store the file's series, all or none. A preview reports the same changes and stores nothing."""
    # Some clients send the whole path, with either kind of slash.
    filename = PureWindowsPath(file.filename or "").name[:255]
    reading = read_bytes(file.file.read(), filename)
    found = _chosen(reading.series, series) if series else reading.series
    with database.begin() as connection:
        merged = preview_import(connection, found) if preview else import_series(connection, found, filename)
    if preview:
        response.status_code = 200
    return Import(series=[ImportedSeries.model_validate(each) for each in merged], warnings=reading.warnings)


def _chosen(found: list[Series], names: list[str]) -> list[Series]:
    for name in sorted(set(names) - {each.name for each in found}):
        remedy = "Preview the file to see the names in it."
        raise InputError(
            "unknown_series", f"The file has no series '{name}'.", remedy, field="series", series=name
        )
    return [each for each in found if each.name in names]
