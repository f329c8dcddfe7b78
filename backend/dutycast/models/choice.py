"""The `model` object of a request, and the engine's Spec that it stands for."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic_core import PydanticCustomError

from dutycast.engine.spec import Block, Deterministic, Family, PriorName, Spec, Transitions
from dutycast.models.regression.options import check_extensions, check_family, checked_rank, refusal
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


Rule = Literal["recommended", "combination", "flat", "last-year"]
RULE_NAMES = {
    "recommended": "Recommended",
    "combination": "Combination",
    "flat": "Flat level",
    "last-year": "Last year",
}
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
    family: Family | Rule | None = Field(
        default=None,
        description="'recommended' if no option is set either. Otherwise MS-VECM, or MS-dAR for a single series.",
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
    def is_regression(self) -> bool:
        return self.family not in RULE_NAMES

    @property
    def is_plain(self) -> bool:
        return self.family in ("flat", "last-year")

    @property
    def is_combined(self) -> bool:
        return self.family in ("recommended", "combination")

    @property
    def regressions(self) -> list["ModelChoice"]:
        """The regressions that the request spells out: this model, or its members."""
        return [model for model in self.members or [self] if model.is_regression]

    def resolved(self, series_count: int, field: str = "model") -> Self:
        """A copy with the defaults filled in. `field` is where the object sits in its request.

        Unset lags stay unset, since each run kind has its own way to choose them.
        """
        options = list(self.model_dump(exclude={"family", "label"}, exclude_defaults=True))
        usual = Family.MS_VECM if series_count > 1 else Family.MS_DAR
        family = self.family or (usual if options else "recommended")
        for option in options:
            belongs = (
                family == "combination" if option in ("members", "weights") else isinstance(family, Family)
            )
            if not belongs:
                raise refusal(
                    f"{field}.{option}",
                    f"The family '{family}' has no option '{option}'.",
                    "Leave it out, or choose a family that has it.",
                )
        if family == "combination":
            return self._with_members(series_count, field)
        if not isinstance(family, Family):
            return self.model_copy(update={"family": family})
        check_family(self, family, series_count, field)
        filled = self.model_copy(
            update={"family": family, "rank": checked_rank(self, family, series_count, field)}
        )
        spec = filled.spec()
        check_extensions(self, spec, field)
        switching = [block for block in Block if block in spec.switching_blocks]
        return filled.model_copy(
            update={
                "regimes": spec.regime_count,
                "switching": switching if spec.regime_count > 1 else None,
            }
        )

    def _with_members(self, series_count: int, field: str) -> Self:
        if not self.members:
            raise refusal(f"{field}.members", "The combination has no members.", "List its models.")
        weights = self.weights or [1.0] * len(self.members)
        if len(weights) != len(self.members):
            raise refusal(
                f"{field}.weights",
                f"There are {len(weights)} weights for {len(self.members)} members.",
                "Give one for each, or none for equal weights.",
            )
        members = []
        for index, member in enumerate(self.members):
            filled = member.resolved(series_count, f"{field}.members.{index}")
            if filled.is_combined:
                raise refusal(
                    f"{field}.members.{index}.family",
                    "A combination cannot hold another.",
                    "Name a single model or a plain benchmark.",
                )
            members.append(filled.with_lag_rule())
        return self.model_copy(update={"members": members, "weights": weights})

    def with_lag_rule(self) -> Self:
        """Leaves a regression's unset lags to SIC, as Paz and Dark do."""
        return self.model_copy(update={"lags": "sic"}) if self.is_regression and self.lags is None else self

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
        return 6 if self.spec().regime_count > 1 else 12

    def settled(self, lags: int, rank: int | None) -> Self:
        """A copy with its rules replaced by their outcomes."""
        return self.model_copy(update={"lags": lags, "rank": rank})

    def spec(self) -> Spec:
        """Of a regression. Lags or a rank still left to a rule count as 1 here, and a prior as 0.

        `selection.choose_model` applies the rules.
        """
        return Spec(
            family=Family(self.family or Family.MS_VECM),
            lags=self.lags if isinstance(self.lags, int) else 1,
            regimes=self.regimes,
            switching=frozenset(self.switching) if self.switching else None,
            switching_mean=self.switching_mean,
            deterministic=self.deterministic,
            rank=self.rank if isinstance(self.rank, int) else 1,
            beta=None if self.beta is None else tuple(tuple(row) for row in self.beta),
            switching_beta=self.switching_beta,
            student=self.errors == "student",
            transitions=self.transitions,
            shrinkage=0.0 if self.shrinkage == "auto" else self.shrinkage,
            lag_shrinkage=0.0 if self.lag_shrinkage == "auto" else self.lag_shrinkage,
            persistence=0.0 if self.persistence == "auto" else self.persistence,
        )

    @property
    def name(self) -> str:
        if not self.is_regression:
            return self.label or RULE_NAMES[str(self.family)]
        spec = self.spec()
        return self.label or (
            f"{spec.family}({spec.lags})" if isinstance(self.lags, int) else spec.family.value
        )
