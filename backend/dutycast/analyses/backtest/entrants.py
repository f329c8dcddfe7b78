"""Whatever races: something that forecasts the target from each of a block of consecutive origins."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, get_args

import numpy as np

from dutycast.analyses.backtest.origin import Origin
from dutycast.analyses.backtest.request import RaceModel
from dutycast.analyses.backtest.result import Status
from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.switching.regimes import is_explosive
from dutycast.errors import InputError
from dutycast.models import plain
from dutycast.models.forecaster import Task, build_ensemble
from dutycast.models.projection import project_fit
from dutycast.models.regression.rolling import Pace, RollingFit
from dutycast.models.regression.selection import choose_model, choose_priors

_FAILURES = (InputError, np.linalg.LinAlgError)
# Bootstrap fits behind each window's fan, where a model asks for parameter uncertainty.
_REPLICATIONS = 40


@dataclass(frozen=True, eq=False)
class Attempt:
    """The target's `central[horizon]` and `paths[draw, horizon]`, in its own units.

    `turbulence` is the filtered probability at the origin of any regime but the calmest.
    """

    central: Floats
    paths: Floats
    turbulence: float | None = None
    status: Status = "fitted"
    reason: str = ""


class Entrant(Protocol):
    def attempts(self, origins: Iterable[Origin], draws: int) -> Iterator[Attempt]:
        """One for each origin, oldest first, with no paths if `draws` is 0. It never skips an origin."""


def entrant_for(model: RaceModel, pace: Pace) -> Entrant:
    """`model` is resolved, and its lags are not left to cross-validation."""
    if model.is_combined:
        return CombinedEntrant(model)
    return PlainEntrant(str(model.family)) if model.is_plain else ModelEntrant(model, pace)


@dataclass(frozen=True)
class PlainEntrant:
    family: str

    def attempts(self, origins: Iterable[Origin], draws: int) -> Iterator[Attempt]:
        for origin in origins:
            try:
                yield _plain(self.family, origin, draws)
            except _FAILURES as error:
                yield stand_in(origin, draws, error)


@dataclass(frozen=True)
class ModelEntrant:
    model: RaceModel
    pace: Pace

    def attempts(self, origins: Iterable[Origin], draws: int) -> Iterator[Attempt]:
        model, rolling = self.model, RollingFit(self.pace)
        identity = model.identity
        for origin in origins:
            rng = origin.rng(identity)
            try:
                if model.criterion or model.rank == "trace":
                    chosen = choose_model(model, origin.panel, origin.horizon, rng, origin.start)
                    spec, window = chosen.spec, chosen.window
                else:
                    window = origin.window(model.spec())
                    spec, _ = choose_priors(model, model.spec(), window.sample, rng)
                fit = rolling.next(spec, window.sample, rng)
                estimates = (
                    bootstrap(fit, _REPLICATIONS, rng) if model.parameter_uncertainty and draws else []
                )
                projection = project_fit(fit, window, draws, rng, estimates)
                status: Status = "shrunk" if fit.search.regularised else "fitted"
                yield Attempt(
                    central=projection.central[:, 0],
                    paths=projection.paths[..., 0],
                    turbulence=_turbulence(fit),
                    status="explosive" if is_explosive(fit) else status,
                )
            except _FAILURES as error:
                yield stand_in(origin, draws, error)


@dataclass(frozen=True)
class CombinedEntrant:
    """Repeats a forecast's whole procedure at each origin, weights and widening included."""

    model: RaceModel

    def attempts(self, origins: Iterable[Origin], draws: int) -> Iterator[Attempt]:
        for origin in origins:
            task = Task(origin.panel, origin.horizon, draws, _REPLICATIONS, origin.start)
            try:
                ensemble = build_ensemble(self.model, task, origin.rng(self.model.identity))
            except _FAILURES as error:
                yield stand_in(origin, draws, error)
                continue
            central, paths = ensemble.outcome()
            explosive = any(member.fit and is_explosive(member.fit) for member in ensemble.members)
            yield Attempt(
                central=central[:, 0],
                paths=paths[..., 0],
                turbulence=_turbulence(ensemble.leading.fit),
                status="explosive" if explosive else "fitted",
            )


def _turbulence(fit: Fit | None) -> float | None:
    return float(fit.filtered[-1, 1:].sum()) if fit and fit.spec.regime_count > 1 else None


def stand_in(origin: Origin, draws: int, error: Exception) -> Attempt:
    """A failed window is scored on the flat level, unadjusted if the adjustment is what failed."""
    try:
        attempt = _plain("flat", origin, draws)
    except _FAILURES:
        window = plain.unadjusted(origin.panel, origin.horizon, origin.start)
        raw = plain.flat_from(window, origin.panel.frequency.per_year, draws, origin.rng("flat"))
        attempt = Attempt(raw.central[:, 0], raw.paths[..., 0])
    reason = error.message if isinstance(error, InputError) else "The estimates were numerically singular."
    return replace(attempt, status="failed", reason=reason)


def combined(members: Sequence[Attempt]) -> Attempt:
    """Equal weights: the mean of the central paths, and a mixture of the simulated ones."""
    share = -(-len(members[0].paths) // len(members))
    worst = max(members, key=lambda member: get_args(Status).index(member.status))
    return Attempt(
        central=np.mean([member.central for member in members], axis=0),
        paths=np.concatenate([member.paths[:share] for member in members]),
        status=worst.status,
        reason=worst.reason,
    )


def _plain(family: str, origin: Origin, draws: int) -> Attempt:
    panel, rng = origin.panel, origin.rng(family)
    if family == "flat" and not panel.has_dummies:
        projection = plain.flat_from(origin.window(plain.EVENT_SPEC), panel.frequency.per_year, draws, rng)
    else:
        rule = plain.flat if family == "flat" else plain.last_year
        projection = rule(panel, origin.horizon, draws, rng, origin.start)
    return Attempt(projection.central[:, 0], projection.paths[..., 0])
