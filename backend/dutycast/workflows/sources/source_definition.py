"""What a user says about a source, and saving it."""

import sqlalchemy as sa
from pydantic import Field

from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.readers import ReadOptions
from dutycast.records import Name, Options
from dutycast.settings import Settings
from dutycast.sources.agencies import address_of, client_for
from dutycast.sources.folder import folder_of
from dutycast.sources.locations import FolderLocation, Location
from dutycast.sources.schedule import Schedule
from dutycast.store.postgres.database import Row
from dutycast.store.sources import sources


class SourceChoice(Options):
    name: str = Field(min_length=1, max_length=1000, description="The series' name in the file.")
    frequency: Frequency | None = Field(default=None, description="By default, each that the file has.")
    store_as: Name | None = None


class SourceOrigin(Options):
    location: Location
    options: ReadOptions = ReadOptions()


class SourceDefinition(SourceOrigin):
    name: Name
    series: list[SourceChoice] = Field(default=[], max_length=1000, description="An empty list means all.")
    schedule: Schedule | None = None


def definition_of(source: Row) -> SourceDefinition:
    return SourceDefinition.model_validate(
        {name: getattr(source, name) for name in SourceDefinition.model_fields}
    )


def what_it_reads(source: Row) -> list[object]:
    return [source.location, source.options, source.series]


def save_source(
    connection: sa.Connection, settings: Settings, new: SourceDefinition, source_id: int | None = None
) -> int:
    """Nothing is fetched. The limits on hosts and folders are checked now, and again at every refresh."""
    old = None if source_id is None else sources.get_source(connection, source_id, lock=True)
    values = new.model_dump(mode="json")
    if old is None or old.location != values["location"]:
        _check_location(new.location, settings)
    _check_choices(new.series)
    if old is None or old.schedule != values["schedule"]:
        due = new.schedule.next_after(sources.now(connection)) if new.schedule else None
        values |= {"due_at": due, "recheck_at": None, "waiting_until": None}
    if old is not None and what_it_reads(old) != [values["location"], values["options"], values["series"]]:
        values |= {"seen": {}, "failure": None}
    return sources.save_source(connection, source_id, **values)


def _check_location(location: Location, settings: Settings) -> None:
    try:
        if isinstance(location, FolderLocation):
            folder_of(location, settings)
        else:
            client_for(settings).check(address_of(location, settings))
    except InputError as error:
        raise InputError(error.code, error.message, error.remedy, field="location") from None


def _check_choices(choices: list[SourceChoice]) -> None:
    taken: dict[str, list[Frequency | None]] = {}
    for choice in choices:
        name = choice.store_as or choice.name
        others = taken.setdefault(name, [])
        if others and (choice.frequency is None or None in others or choice.frequency in others):
            cause = f"Two series would be stored as '{name}'."
            raise InputError("duplicate_name", cause, "Rename one of them.", field="series", series=name)
        others.append(choice.frequency)
