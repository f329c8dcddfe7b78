"""What every way to forecast answers. Forecasts, backtests, scenarios and revisions use nothing else."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import ClassVar, Literal, Self

import numpy as np

from dutycast.data.panel import Panel, require_periods
from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.fit import Fit, Parameters
from dutycast.engine.spec import Family
from dutycast.models.choice import ModelChoice, refusal
from dutycast.models.evidence import Selection
from dutycast.models.hindcasts import FAILURES, replay
from dutycast.records import Notice

# How hard a model with many peaks searches each of a run of windows.
Search = Literal["quick", "careful", "full"]


@dataclass(frozen=True)
class Cost:
    """One member's work: its search's `starts`, each over this many `states` and `columns` of a regression."""

    starts: float = 0.0
    states: int = 0
    columns: int = 0


@dataclass(frozen=True, eq=False)
class Estimates:
    """The regression behind a forecast. Its fan mixes `mixed` of the `bootstrap` estimates."""

    fit: Fit
    bootstrap: Sequence[Parameters] = ()
    mixed: int = 0
    selection: Selection | None = None
    notices: Sequence[Notice] = ()


@dataclass(frozen=True, eq=False)
class Given:
    """A forecast under conditions. `surprise` and `effective_paths` are as in the engine's `Conditional`."""

    central: Floats
    paths: Floats
    surprise: float
    effective_paths: float | None


@dataclass(frozen=True)
class LeftOut:
    name: str
    reason: str


@dataclass(frozen=True)
class Unusual:
    """A recent value of the target, far from what was `expected`. `place` counts from the window's start."""

    place: int
    kind: Literal["one_off", "shift", "undecided"]
    expected: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Fitted(ABC):
    """`central[horizon, series]` and `paths[draw, horizon, series]` are in the series' own units, target first.

    The draws are in no order, so sorting them by another tax's is enough to make the two move together.
    `weight` and `past_error` are its standing among the members of a combination, in the first year.
    """

    choice: ModelChoice
    window: Window
    central: Floats
    paths: Floats
    estimates: Estimates | None = None
    weight: float = 1.0
    past_error: float | None = None
    left_out: Sequence[LeftOut] = ()
    widening: Floats | None = None
    unusual: Sequence[Unusual] = ()

    def hindcasts(self, task: Task, rng: np.random.Generator) -> Floats:
        """The target's `[origin, period ahead]` from each of `past_origins`, or NaN where there is no forecast."""
        return model_for(self.choice).hindcasts(task, rng)

    @abstractmethod
    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        """The forecast from other data, with the estimates held. `move` puts those data into a window."""

    @property
    def members(self) -> Sequence["Fitted"]:
        """A single model is its own only member."""
        return [self]

    @property
    def weights(self) -> Floats:
        """`[member, horizon]`, adding up to one in each period."""
        return np.ones((1, len(self.central)))

    def blend(
        self, centrals: Sequence[Floats], paths: Sequence[Floats], before: Sequence["Fitted"] = ()
    ) -> tuple[Floats, Floats]:
        """One central path and one set of paths, from one for each member. A scenario gives the members `before` it."""
        return centrals[0], paths[0]

    @property
    def leading(self) -> "Fitted":
        """The heaviest member with regimes, or failing that with estimates, or the heaviest of all."""
        return max(self.members, key=lambda one: (one.regimes > 1, one.estimates is not None, one.weight))

    @property
    def regimes(self) -> int:
        return self.estimates.fit.spec.regime_count if self.estimates else 1

    @property
    def explosive(self) -> bool:
        return False

    @property
    def linked(self) -> int:
        """How many of the series, from the first, it can take stated values of."""
        return 0

    def given(self, values: Floats, regimes: Ints | None, draws: int, rng: np.random.Generator) -> Given:
        """Needed where any series is `linked`. `values[horizon, series]` are NaN, and `regimes` -1, where free."""
        raise NotImplementedError

    def regimes_given(self, values: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Needed where there are regimes: their filtered and smoothed chances over some newer `values`."""
        raise NotImplementedError

    def multipliers(self, rises: Floats, known: Bools, draws: int, rng: np.random.Generator) -> Floats:
        """Needed where drivers are `linked`: the target's response to their `rises`, as the engine's `multipliers`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Model(ABC):
    """A family with its options. All but `resolved` take a resolved `choice`."""

    choice: ModelChoice
    accepted: ClassVar[frozenset[str]] = frozenset()
    # How long its hindcasts hold one set of estimates.
    refit_years: ClassVar[int] = 1

    def resolved(self, series_count: int, field: str) -> ModelChoice:
        """The choice with its defaults filled in. It has no options but the `accepted` ones."""
        return self.choice

    @property
    def tolerant(self) -> bool:
        """Whether it takes gaps, annual data and drivers at other frequencies."""
        return True

    @property
    def switches(self) -> bool:
        """Whether its fits may have regimes."""
        return False

    @property
    def identity(self) -> str:
        """The same for models that must forecast alike."""
        unused = {"label"} if self.choice.criterion else {"label", "max_lags"}
        return self.choice.model_dump_json(exclude=unused, exclude_defaults=True)

    def periods_needed(self, panel: Panel) -> int:
        return panel.frequency.per_year

    def check(self, panel: Panel) -> None:
        """Refuses data that it cannot fit, before any work is queued."""
        require_periods(panel, f"The model '{self.choice.name}'", self.periods_needed(panel))

    def costs(self, series: int, regressors: int, starts: int) -> list[Cost]:
        """The most that each member can take, where a search for regimes has that many `starts`."""
        return [Cost()]

    @abstractmethod
    def fit(self, task: Task, rng: np.random.Generator) -> Fitted: ...

    def hindcasts(self, task: Task, rng: np.random.Generator) -> Floats:
        """As `Fitted.hindcasts`, by fitting it again to earlier and earlier data."""

        def fit(earlier: Task) -> list[Fitted | None]:
            found = next(self.fit_each([(earlier, rng)], "quick"))
            return [None if isinstance(found, Exception) else found]

        return np.asarray(replay(fit, 1, task, self.refit_years, rng)[0])

    def fit_each(
        self, tasks: Iterable[tuple[Task, np.random.Generator]], search: Search
    ) -> Iterator[Fitted | Exception]:
        """A fit or its failure for each of some consecutive windows. One may start warm from those before it."""
        for task, rng in tasks:
            try:
                yield self.fit(task, rng)
            except FAILURES as error:
                yield error


def model_for(choice: ModelChoice) -> Model:
    model: Model = resolve_name(f"{__package__}.{choice.listing.model}")(choice)
    return model


def resolve_model(choice: ModelChoice, series_count: int, field: str = "model") -> ModelChoice:
    """A copy with the defaults filled in, but for unset lags. `field` is where the object sits in its request."""
    usual = Family.MS_VECM if series_count > 1 else Family.MS_DAR
    family = choice.family or (usual if choice.options else "recommended")
    model = model_for(choice.model_copy(update={"family": family}))
    for option in choice.options:
        if option not in model.accepted:
            raise refusal(
                f"{field}.{option}",
                f"The family '{family}' has no option '{option}'.",
                "Leave it out, or choose a family that has it.",
            )
    return model.resolved(series_count, field)
