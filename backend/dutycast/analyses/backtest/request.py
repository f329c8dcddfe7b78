"""What a backtest is asked for. An origin is the last period that a model sees."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from dutycast.analyses.kind import Kind
from dutycast.analyses.makers import MAKERS
from dutycast.data.inputs import RegressionRequest
from dutycast.data.request import Request
from dutycast.models.choice import ModelChoice
from dutycast.records import Json, Options, PeriodText

Horizon = Annotated[int, Field(ge=1, le=60)]
# The form starts a list of one's own from this example.
SHORT_RACE = [
    {"family": "VECM", "lags": 4},
    {"family": "recommended"},
    {"family": "MS-VECM"},
    {"family": "flat"},
]


class RaceModel(ModelChoice):
    """A model as a forecast takes it. Unset lags are chosen by cross-validation."""


class Span(Options):
    start: PeriodText | None = Field(default=None, description="The first origin.")
    end: PeriodText | None = Field(default=None, description="The last origin.")


class Episode(Options):
    """Test origins that are also scored on their own."""

    name: str = Field(default="", max_length=80)
    start: PeriodText
    end: PeriodText


class SeriesRecipe(Options):
    """A series that a run makes, which is made again from the data up to each origin."""

    name: str = Field(min_length=1, max_length=200, description="As the backtest's lists of series name it.")
    kind: str = Field(max_length=80, description="A run kind that makes series.")
    output: str = Field(max_length=200)
    request: Json = Field(description="The run's request as submitted.")

    @property
    def maker(self) -> Kind[Any, Any]:
        if self.kind not in MAKERS:
            raise ValueError(f"The kind '{self.kind}' makes no series. Use one of: {', '.join(MAKERS)}")
        return MAKERS[self.kind]

    def parsed(self) -> Request:
        request: Request = self.maker.request.model_validate(self.request)
        return request

    def input_names(self) -> list[str]:
        return self.parsed().series_names()

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        try:
            names = self.input_names()
        except ValidationError as error:
            fault = error.errors()[0]
            raise ValueError(f"In its request, {'.'.join(map(str, fault['loc']))}: {fault['msg']}") from None
        if not names:
            raise ValueError("Its request names no series")
        return self


class BacktestRequest(RegressionRequest):
    window: int | None = Field(
        default=None, ge=8, le=6000, description="The periods in each window. By default, up to 25 years."
    )
    expanding: bool = Field(default=False, description="Keep all earlier data; `window` is then the least.")
    horizons: list[Horizon] = Field(
        default=[], max_length=12, description="Periods in each scored total. By default, 1 to 4 quarters."
    )
    validation: Span | None = Field(default=None, description="Origins that choose lags and combinations.")
    test: Span | None = Field(default=None, description="Origins that judge the models.")
    models: list[RaceModel] = Field(
        default=[], max_length=30, description="By default, the paper's race.", examples=[SHORT_RACE]
    )
    benchmark: str | None = Field(
        default=None, max_length=100, description="A model's name. By default VECM(4), or else the first."
    )
    cv_horizon: Horizon | None = Field(
        default=None, description="The total whose MAPE chooses lags. By default, a year."
    )
    combinations: bool | None = Field(
        default=None, description="Add the paper's five combinations. By default, only to the paper's race."
    )
    episodes: list[Episode] | None = Field(
        default=None, max_length=10, description="By default the pandemic, where the test origins cover it."
    )
    draws: int = Field(default=1000, ge=100, le=10_000, description="Simulated paths behind each fan.")
    thorough: bool = Field(
        default=False, description="Give every window a forecast's full search, which is far slower."
    )
    currency: str | None = Field(
        default=None, max_length=200, description="The label on amounts. By default, the target's unit."
    )
    fiscal_year_start: int = Field(
        default=7, ge=1, le=12, description="Passed on to forecasts started from the result."
    )
    recipes: list[SeriesRecipe] = Field(
        default=[], max_length=50, description="Series to rebuild at each origin. Stored ones are filled in."
    )

    def needed_names(self) -> list[str]:
        """The modelled series, and all that they are made from."""
        recipes = {recipe.name: recipe for recipe in self.recipes}
        names = self.modelled_names()
        for name in names:
            if name in recipes:
                names += [each for each in dict.fromkeys(recipes[name].input_names()) if each not in names]
        return names

    def series_names(self) -> list[str]:
        made = {recipe.name for recipe in self.recipes}
        return [name for name in self.needed_names() if name not in made]
