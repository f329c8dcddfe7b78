"""The `model` object of a request."""

from typing import TYPE_CHECKING, Annotated, Literal, Self, get_args

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic_core import PydanticCustomError

from dutycast.engine.spec import Block, Deterministic, Family, PriorName, Transitions
from dutycast.errors import InputError
from dutycast.models.registry import FAMILIES, Listing
from dutycast.periods import Frequency
from dutycast.records import Options


def _one_complaint(message: str) -> WrapValidator:
    """A union would complain once for each of its members, under a path that names the member."""

    def validate(value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValidationError:
            raise PydanticCustomError("number_or_rule", message) from None

    return WrapValidator(validate)


if TYPE_CHECKING:
    OtherFamily = str
else:
    OtherFamily = Literal[tuple(name for name in FAMILIES if not isinstance(name, Family))]
Criterion = Literal["aic", "sic"]
Lags = Annotated[
    Annotated[int, Field(ge=0, le=24)] | Criterion,
    _one_complaint("Input should be a whole number from 0 to 24, 'aic' or 'sic'"),
]
Rank = Annotated[
    Annotated[int, Field(ge=0, le=10)] | Literal["trace"],
    _one_complaint("Input should be a whole number from 0 to 10, or 'trace'"),
]
Strength = Annotated[
    Annotated[float, Field(ge=0, le=100_000)] | Literal["auto"],
    _one_complaint("Input should be a number from 0 to 100,000, or 'auto'"),
]


class ModelChoice(Options):
    family: Family | OtherFamily | None = Field(
        default=None,
        description="'recommended' if no option is set either. Otherwise MS-VECM, or MS-dAR for a single series.",
        json_schema_extra={
            "x-families": [
                {"name": one.name, "title": f"{one.title}: {one.phrase}", "options": list(one.options)}
                for one in FAMILIES.values()
            ]
        },
    )
    lags: Lags | None = Field(
        default=None,
        description="Lagged differences, or lagged levels in a VAR; or a criterion to choose them.",
    )
    max_lags: int | None = Field(default=None, ge=1, le=24, description="The most lags that a search tries.")
    regimes: int | None = Field(default=None, ge=1, le=4, description="2 in a switching family.")
    switching: list[Block] | None = Field(
        default=None, max_length=len(Block), description="What differs by regime; the family's own if unset."
    )
    switching_mean: bool = Field(default=False, description="Hamilton's form: the mean switches at once.")
    deterministic: Deterministic = Deterministic.UNRESTRICTED_CONSTANT
    rank: Rank | None = Field(
        default=None, description="The number of long-run relations, or the trace test."
    )
    beta: list[list[float]] | None = Field(
        default=None, max_length=10, description="Fixed cointegrating vectors, as beta[series][relation]."
    )
    shrinkage: Strength = Field(
        default=0.0, description="Periods of the one-regime model added to each regime, or 'auto'."
    )
    lag_shrinkage: Strength = Field(
        default=0.0,
        description="Periods that pull the second lag to zero, and longer ones harder, or 'auto'.",
    )
    persistence: Strength = Field(
        default=0.0, description="Periods added to each regime with a 90% chance of staying, or 'auto'."
    )
    errors: Literal["gaussian", "student"] = Field(
        default="gaussian", description="Student's t has fat tails, with estimated degrees of freedom."
    )
    transitions: Transitions = Field(
        default=Transitions.CONSTANT,
        description="What moves the transition probabilities: nothing, the equilibrium error, or `leading`.",
    )
    switching_beta: bool = Field(default=False, description="Each regime has its own cointegrating vectors.")
    parameter_uncertainty: bool = Field(
        default=False, description="The fans also allow for error in the estimates, by the bootstrap."
    )
    members: list["ModelChoice"] | None = Field(
        default=None, max_length=12, description="A combination's models."
    )
    weights: list[Annotated[float, Field(ge=1e-6, le=1e6)]] | None = Field(
        default=None, max_length=12, description="One for each member, in proportion. Equal if unset."
    )
    label: str | None = Field(default=None, min_length=1, max_length=80)

    @property
    def listing(self) -> Listing:
        assert self.family, "the model is not resolved"
        return FAMILIES[self.family]

    @property
    def name(self) -> str:
        return self.label or self.listing.title + f"({self.lags})" * isinstance(self.lags, int)

    @property
    def options(self) -> list[str]:
        """Those that are set."""
        return list(self.model_dump(exclude={"family", "label"}, exclude_defaults=True))

    @property
    def parts(self) -> list["ModelChoice"]:
        """The models that the request spells out: this one, or its members."""
        return self.members or [self]

    @property
    def picks_members(self) -> bool:
        """Whether a rule, and not the analyst, chooses the members and their options."""
        return self.listing.sort == "combined" and not self.members

    @property
    def lacks_lags(self) -> bool:
        """Each run kind has its own way to choose them."""
        return self.lags is None and "lags" in self.listing.options

    def with_lag_rule(self) -> Self:
        """Leaves unset lags to SIC, as Paz and Dark do."""
        return self.model_copy(update={"lags": "sic"}) if self.lacks_lags else self

    def with_lags(self, lags: int | None) -> Self:
        return self if lags is None else self.model_copy(update={"lags": lags, "max_lags": None})

    @property
    def criterion(self) -> Criterion | None:
        return self.lags if isinstance(self.lags, str) else None

    @property
    def automatic_priors(self) -> list[PriorName]:
        return [prior for prior in get_args(PriorName) if getattr(self, prior) == "auto"]

    def most_lags(self, frequency: Frequency) -> int:
        """By default Paz and Dark's limits for monthly data. A switching mean's cost doubles with each lag."""
        if self.max_lags:
            return self.max_lags
        if frequency is Frequency.QUARTERLY or self.switching_mean:
            return 4
        return 6 if "regimes" in self.listing.options and self.regimes != 1 else 12

    def settled(self, lags: int, rank: int | None) -> Self:
        """A copy with its rules replaced by their outcomes."""
        return self.model_copy(update={"lags": lags, "rank": rank})


def refusal(field: str, message: str, remedy: str) -> InputError:
    return InputError("bad_model", message, remedy, field=field)
