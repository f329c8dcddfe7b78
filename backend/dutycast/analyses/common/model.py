"""The `model` object of a request, and the engine's Spec that it stands for."""

from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic_core import PydanticCustomError

from dutycast.analyses.kind import Options
from dutycast.engine.spec import Block, Deterministic, Family, PriorName, Spec, Transitions
from dutycast.errors import InputError
from dutycast.periods import Frequency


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
                raise _refusal(
                    f"{field}.{option}",
                    f"The family '{family}' has no option '{option}'.",
                    "Leave it out, or choose a family that has it.",
                )
        if family == "combination":
            return self._with_members(series_count, field)
        if not isinstance(family, Family):
            return self.model_copy(update={"family": family})
        self._check_family(family, series_count, field)
        filled = self.model_copy(update={"family": family, "rank": self._rank(family, series_count, field)})
        spec = filled.spec()
        self._check_extensions(spec, field)
        switching = [block for block in Block if block in spec.switching_blocks]
        return filled.model_copy(
            update={
                "regimes": spec.regime_count,
                "switching": switching if spec.regime_count > 1 else None,
            }
        )

    def _with_members(self, series_count: int, field: str) -> Self:
        if not self.members:
            raise _refusal(f"{field}.members", "The combination has no members.", "List its models.")
        weights = self.weights or [1.0] * len(self.members)
        if len(weights) != len(self.members):
            raise _refusal(
                f"{field}.weights",
                f"There are {len(weights)} weights for {len(self.members)} members.",
                "Give one for each, or none for equal weights.",
            )
        members = []
        for index, member in enumerate(self.members):
            filled = member.resolved(series_count, f"{field}.members.{index}")
            if filled.is_combined:
                raise _refusal(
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

    def _check_family(self, family: Family, series_count: int, field: str) -> None:
        if family.corrects_errors and series_count < 2:
            raise _refusal(
                f"{field}.family",
                f"A {family} needs at least two series.",
                "Add a driver, or choose dAR or MS-dAR.",
            )
        if not family.switches and ((self.regimes or 1) > 1 or self.switching or self.switching_mean):
            option = "switching" if self.switching else "switching_mean" if self.switching_mean else "regimes"
            raise _refusal(
                f"{field}.{option}",
                f"A {family} has one regime, so nothing in it switches.",
                f"Choose MS-{family}, or leave '{option}' out.",
            )
        if family.switches and self.regimes != 1 and self.switching == []:
            raise _refusal(
                f"{field}.switching",
                "Regimes must differ in something.",
                f"Name at least one of: {', '.join(Block)}.",
            )
        if not family.corrects_errors and self.deterministic.startswith("restricted"):
            raise _refusal(
                f"{field}.deterministic",
                f"A {family} has no long-run relation to hold a restricted term.",
                "Use none, unrestricted_constant or unrestricted_trend.",
            )
        if not family.corrects_errors and self.beta is not None:
            raise _refusal(
                f"{field}.beta", f"A {family} has no long-run relation.", "Leave beta out, or choose a VECM."
            )

    def _check_extensions(self, spec: Spec, field: str) -> None:
        between_regimes = {
            "shrinkage": self.shrinkage,
            "persistence": self.persistence,
            "transitions": self.transitions is not Transitions.CONSTANT,
            "switching_beta": self.switching_beta,
        }
        for option, asked in between_regimes.items():
            if asked and spec.regime_count == 1:
                raise _refusal(
                    f"{field}.{option}",
                    f"This {spec.family} has one regime, and '{option}' needs at least two.",
                    f"Choose a switching family with two or more regimes, or leave '{option}' out.",
                )
        if self.switching_beta and not spec.relation_count:
            raise _refusal(
                f"{field}.switching_beta",
                f"This {spec.family} has no long-run relation to differ by regime.",
                "Choose an MS-VECM with a rank of at least 1, or leave 'switching_beta' out.",
            )

    def _rank(self, family: Family, series_count: int, field: str) -> Rank | None:
        if not family.corrects_errors:
            return None
        if self.beta is None:
            if isinstance(self.rank, int) and self.rank > series_count:
                raise _refusal(
                    f"{field}.rank",
                    f"{series_count} series cannot have {self.rank} long-run relations.",
                    f"Use a rank of at most {series_count}.",
                )
            return "trace" if self.rank is None else self.rank
        widths = {len(row) for row in self.beta}
        if len(self.beta) != series_count or len(widths) != 1 or not 1 <= max(widths) <= series_count:
            raise _refusal(
                f"{field}.beta",
                f"beta needs a row for each of the {series_count} series and a column for each relation.",
                "For one relation among three series, write [[1], [-1], [-1]].",
            )
        rank = max(widths)
        if self.rank not in (None, rank):
            raise _refusal(
                f"{field}.rank", f"The rank is {self.rank}, but beta implies {rank}.", "Leave the rank out."
            )
        if np.linalg.matrix_rank(np.array(self.beta)) < rank:
            raise _refusal(
                f"{field}.beta", "A column of beta is zero or repeats the others.", "Correct or remove it."
            )
        return rank


def _refusal(field: str, message: str, remedy: str) -> InputError:
    return InputError("bad_model", message, remedy, field=field)
