"""The one view of a result, which the dashboard, the workbook and the report all render.

Every string is plain text, except inside a chart's figure, where Plotly parses markup.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

# What a button's new forecast covers, as the dashboard's form does: this fiscal year and the next four.
BUDGET_YEARS = {"years": 4}


class _Element(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Text(_Element):
    type: Literal["text"] = "text"
    text: str
    tone: Literal["lead", "plain", "note", "warning"] = "plain"


class KeyFigure(_Element):
    label: str
    value: str
    detail: str = ""


class KeyFigures(_Element):
    type: Literal["key_figures"] = "key_figures"
    figures: list[KeyFigure]


class Column(_Element):
    """A `percent` column holds fractions. With no `decimals` a number shows four significant digits."""

    label: str
    format: Literal["text", "period", "number", "percent"] = "number"
    decimals: int | None = None
    group: str = ""


def text_column(label: str) -> Column:
    return Column(label=label, format="text")


class Cell(_Element):
    """A value with more to say: stars after it, a t-ratio under it, or its own number format."""

    value: float | str | None
    suffix: str = ""
    below: float | None = None
    strong: bool = False
    format: Literal["number", "percent"] | None = None
    decimals: int | None = None


Row = list[float | str | Cell | None]


class Table(_Element):
    """The first column labels the rows. `id` is unique within a view."""

    type: Literal["table"] = "table"
    id: str
    title: str
    columns: list[Column]
    rows: list[Row]
    note: str = ""


class Chart(_Element):
    """`title` states the finding. `figure` is Plotly's `data` and `layout`, with users' text escaped."""

    type: Literal["chart"] = "chart"
    id: str
    title: str
    figure: dict[str, Any]
    note: str = ""


class Action(_Element):
    """A button that starts another run."""

    label: str
    kind: str
    request: dict[str, Any]
    as_submitted: list[str] = Field(
        default=[],
        description="Fields of `request` to take from this run's submitted request, so that defaults stay open.",
    )


class Actions(_Element):
    type: Literal["actions"] = "actions"
    actions: list[Action]


class Tab(_Element):
    label: str
    blocks: list["Block"]


class Tabs(_Element):
    """Alternatives, one on screen at a time. Exports hold them all."""

    type: Literal["tabs"] = "tabs"
    label: str
    tabs: list[Tab]


Block = Annotated[Text | KeyFigures | Table | Chart | Actions | Tabs, Field(discriminator="type")]


class Section(_Element):
    """A `technical` section starts folded."""

    id: str
    title: str
    blocks: list[Block]
    technical: bool = False


class View(_Element):
    title: str
    subtitle: str = ""
    simulated: bool = False
    sections: list[Section]
