"""What the routes for series and imports take and send."""

from datetime import datetime
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from dutycast.api.schemas.shared import Reply
from dutycast.periods import Frequency
from dutycast.records import Options
from dutycast.store.series.importing import Confirmation
from dutycast.store.series.recipes import Quarters, RunOutput, Splice, Sum
from dutycast.store.series.vintages import LONGEST_NAME, Change

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME)]
Label = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]


class SeriesFacts(Reply):
    name: str
    title: str
    unit: str
    frequency: Frequency
    start: str
    end: str
    count: int
    seasonally_adjusted: bool | None
    simulated: bool
    vintage: int = Field(description="Counts from 1 within each series.")


class SeriesItem(SeriesFacts):
    id: int
    updated_at: datetime
    derived: bool


class Vintage(Reply):
    vintage: int
    created_at: datetime
    filename: str
    start: str
    end: str
    count: int
    added: int = Field(description="Periods that the vintage before lacked.")
    revised: int = Field(description="Periods whose value changed.")


class SeriesLink(Reply):
    id: int
    name: str


class StoredRecipe(Reply):
    kind: str
    settings: dict[str, Any]
    inputs: list[SeriesLink]
    problem: str | None = Field(description="Why the series has not followed its inputs' latest change.")
    run_id: int | None = Field(description="For a series made by a run, the run behind its latest values.")
    updating: bool = Field(description="Whether it, or a series that it comes from, is to be made again.")


class SeriesDetail(SeriesItem):
    periods: list[str]
    values: list[float]
    vintages: list[Vintage] = Field(description="All of them, newest first.")
    recipe: StoredRecipe | None
    deleted_at: datetime | None


class Revision(Reply):
    period: str
    before: float | None
    after: float | None


class Revisions(Reply):
    vintage: int
    changes: list[Revision] = Field(description="The periods that differ from the vintage before.")


class Jump(Reply):
    factor: float = Field(description="The file's values over the stored ones.")
    reason: str


class ImportedSeries(SeriesFacts):
    """A series as it stands after the import, or would if it were not `held`. A new one's preview has no `id`."""

    id: int | None
    updated_at: datetime | None
    change: Change
    added: int
    revised: int
    jump: Jump | None
    refusal: str | None = Field(description="In a preview, why it could not be stored under this name.")
    sketch: list[float] | None = Field(default=None, description="In a preview, values for a small chart.")


class Import(Reply):
    series: list[ImportedSeries]
    warnings: list[str]


class HeldImport(Jump):
    id: int
    series_id: int
    name: str
    frequency: Frequency
    filename: str
    unit: str
    created_at: datetime
    periods: list[str]
    values: list[float] = Field(validation_alias="observations")


class ImportChoice(Options):
    name: str = Field(description="The name in the file.")
    frequency: Frequency | None = Field(
        default=None, description="By default, each at which the name occurs."
    )
    store_as: Name | None = Field(default=None, description="A new name, or that of a series to update.")
    history: Confirmation | None = Field(default=None, description="Confirms a jump, so that it is not held.")


class Confirm(Options):
    history: Confirmation = Field(
        description="Bring the rest of the history to the file's units, or keep it."
    )


class SeriesEdit(Options):
    name: Name | None = None
    title: Label | None = None
    unit: Label | None = None


class NewSeries(Options):
    name: Name
    title: Label = ""
    recipe: Quarters | Sum | Splice | RunOutput = Field(discriminator="kind")
