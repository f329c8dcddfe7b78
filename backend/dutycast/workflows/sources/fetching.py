"""A source's files, read into the series that it has chosen. Nothing here touches the database."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from dutycast.errors import InputError
from dutycast.readers import read_bytes
from dutycast.series import Series
from dutycast.settings import Settings
from dutycast.sources.agencies import download
from dutycast.sources.client import FetchError, GuardedClient
from dutycast.sources.folder import read_folder
from dutycast.sources.locations import File, FolderLocation
from dutycast.workflows.sources.source_definition import SourceChoice, SourceOrigin

MOST_WARNINGS = 20


@dataclass(frozen=True)
class Delivery:
    filename: str
    digest: str
    series: list[Series]


@dataclass
class Fetched:
    """`deliveries` are the files that have changed, oldest first."""

    deliveries: list[Delivery] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def fetch(
    origin: SourceOrigin, settings: Settings, client: GuardedClient, seen: Mapping[str, str]
) -> Fetched:
    """`seen` holds, by name, the digests of files that need no second reading."""
    fetched = Fetched()
    files: Iterable[File]
    if isinstance(origin.location, FolderLocation):
        files = read_folder(origin.location, settings, fetched.warnings)
    else:
        files = [download(origin.location, settings, client)]
    for file in files:
        if seen.get(file.name) != (digest := file.digest):
            fetched.deliveries.append(Delivery(file.name, digest, _read(file, origin, fetched.warnings)))
    del fetched.warnings[MOST_WARNINGS:]
    return fetched


def _read(file: File, origin: SourceOrigin, warnings: list[str]) -> list[Series]:
    local = isinstance(origin.location, FolderLocation)
    try:
        reading = read_bytes(file.content, file.name, origin.options)
    except InputError as error:
        if not local and error.code in ("no_series", "empty_file"):
            remedy = "Try again later. If this lasts, check the source's details."
            raise FetchError(
                "empty_reply", "The reply holds no observations.", remedy, transient=True
            ) from None
        cause = f"'{file.name}' cannot be read. {error.message}"
        raise InputError(error.code, cause, error.remedy, field=error.field) from None
    warnings += [f"{file.name}: {warning}" if local else warning for warning in reading.warnings]
    return reading.series


def choose(fetched: Fetched, choices: list[SourceChoice], optional: Collection[str]) -> Fetched:
    """The chosen series under their stored names. Only `optional` names may be absent from every file."""
    if not choices or not fetched.deliveries:
        return fetched
    found = [each for delivery in fetched.deliveries for each in delivery.series]
    warnings = []
    for choice in choices:
        if any(_matches(choice, each) for each in found):
            continue
        wanted = " ".join(filter(None, [choice.frequency, f"series '{choice.name}'"]))
        cause = f"'{fetched.deliveries[-1].filename}' has no {wanted}."
        if (choice.store_as or choice.name) not in optional:
            remedy = "Edit the source and choose among the series that it now has."
            raise InputError("unknown_series", cause, remedy, field="series", series=choice.name)
        warnings.append(cause)
    deliveries = [replace(each, series=_renamed(each.series, choices)) for each in fetched.deliveries]
    return Fetched(deliveries, warnings + fetched.warnings)


def _matches(choice: SourceChoice, series: Series) -> bool:
    return choice.name == series.name and choice.frequency in (None, series.frequency)


def _renamed(found: list[Series], choices: list[SourceChoice]) -> list[Series]:
    pairs = ((choice, each) for choice in choices for each in found if _matches(choice, each))
    return [replace(each, name=choice.store_as or each.name) for choice, each in pairs]


def without_superseded(deliveries: list[Delivery]) -> list[Delivery]:
    """Each file with only the periods that no later file gives, so that a backlog replays no old revisions."""
    covered: dict[tuple[str, str], set[object]] = {}
    kept = []
    for delivery in reversed(deliveries):
        series = []
        for each in delivery.series:
            later = covered.setdefault((each.name, each.frequency), set())
            if len(values := each.values[~each.periods.isin(later)]):
                series.append(replace(each, values=values))
            later.update(each.periods)
        kept.append(replace(delivery, series=series))
    return kept[::-1]
