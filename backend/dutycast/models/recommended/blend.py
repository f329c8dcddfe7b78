"""The state-space model and the regressions, weighed in each year ahead by their forecasts of the window's own past."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dutycast.data.panel import Effect, transformed
from dutycast.data.window import CEILING, Task
from dutycast.engine.adjustment.events import event_shape
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.spec import Family, Spec
from dutycast.models.choice import ModelChoice
from dutycast.models.ensemble import Ensemble, interleaved, mix
from dutycast.models.hindcasts import YEARS_AHEAD, past_origins, replay, yearly_errors
from dutycast.models.protocol import Fitted, LeftOut, model_for
from dutycast.models.recommended.regressions import EFFORT, HINDCAST_EFFORT, MOST_UNPAID, regressions
from dutycast.models.recommended.weights import fan_scales, weights_from

_REFIT_YEARS, _MOST_DRAWS = 4, 2500


@dataclass(frozen=True, eq=False, kw_only=True)
class Blend(Ensemble):
    """The first member is the state-space model, whose fan the target takes. The rest give the drivers' forecasts.

    By year ahead, the members have `shares[member, year]`, and the target's fan is `scales[year]` times the first's.
    """

    shares: Floats
    scales: Floats
    past: Floats

    def _by_period(self, yearly: Floats) -> Floats:
        """Each year's figure holds at its middle, and years count from the target's newest value."""
        ahead = (np.arange(len(self.central)) - self.window.newer + 0.5) / self.window.per_year - 0.5
        return np.interp(ahead, np.arange(YEARS_AHEAD), yearly)

    @property
    def weights(self) -> Floats:
        # A member with no say in the target still speaks for the drivers, and for scenarios.
        return np.maximum([self._by_period(row) for row in self.shares], 1e-15)

    def blend(
        self, centrals: Sequence[Floats], paths: Sequence[Floats], before: Sequence[Fitted] = ()
    ) -> tuple[Floats, Floats]:
        weights, logged, scales = self.weights, self.window.logged, self._by_period(self.scales)
        if len(centrals) == 1:
            return centrals[0], paths[0]

        def others(own: Sequence[Floats], count: int) -> tuple[Floats, Floats]:
            owners, _ = interleaved(np.append(0.0, weights[1:, 0] / weights[1:, 0].sum()), count)
            # Each member gives its draws in turn, and starts again if it runs out.
            turns = (owners[:, None] == np.arange(len(own))).cumsum(axis=0)[np.arange(count), owners]
            return mix(weights, centrals, own, owners, turns % max(len(own[1]), 1))

        central, mixed = others(paths, len(paths[0]) * bool(before or centrals[1].shape[1] > 1))
        if before and len(mixed):
            # What a scenario states narrows the target's fan as it narrows the regressions'.
            now, then = (
                _width(one, logged) for one in (mixed, others([one.paths for one in before], len(mixed))[1])
            )
            scales = scales * np.divide(now, then, out=np.ones_like(now), where=then > 0)
        target = _stretched(central[:, :1], paths[0], centrals[0], scales, logged)
        if central.shape[1] == 1:
            return central, target
        assert self.widening is not None
        widening = self.widening.take(np.arange(len(central)), mode="clip")
        mixed[..., 1:] = _stretched(central[:, 1:], mixed[..., 1:], central[:, 1:], widening, logged[1:])
        mixed[..., :1] = target
        return central, mixed

    def hindcasts(self, task: Task, rng: np.random.Generator) -> Floats:
        return self.past


def _width(paths: Floats, logged: Bools) -> Floats:
    """`[horizon]`, of the target's fan."""
    return np.asarray(
        np.ptp(transformed(np.quantile(paths[..., :1], [0.1, 0.9], axis=0), logged), axis=0)[:, 0]
    )


def _stretched(central: Floats, paths: Floats, own: Floats, factors: Floats, logged: Bools) -> Floats:
    """Paths about their `own` centre, put about `central` at `factors[horizon]` times the distance."""
    moved, factors = np.empty(paths.shape), factors[:, None]
    with np.errstate(all="ignore"):
        if logged[: central.shape[1]].any():
            np.divide(paths, np.maximum(own, 1 / CEILING), out=moved)
            if not np.allclose(factors, 1):
                np.power(moved, factors, out=moved)
            moved *= central
        for series in np.flatnonzero(~logged[: central.shape[1]]):
            moved[..., series] = central[:, series] + (paths[..., series] - own[:, series]) * factors[:, 0]
    return np.asarray(np.clip(moved, -CEILING, CEILING, out=moved))


def recommend(choice: ModelChoice, task: Task, rng: np.random.Generator) -> Blend:
    """The weights depend on neither the horizon nor the draws."""
    level_rng, fit_rng, past_rng = rng.spawn(3)
    level = model_for(ModelChoice(family="state-space")).fit(task, level_rng)
    series, task = len(task.panel.series), _prepared(task, level)
    # Their paths are pooled, and serve only the drivers and scenarios.
    task = replace(task, draws=min(task.draws, _MOST_DRAWS))
    found = regressions(task, EFFORT, fit_rng)
    kept = [index for index, one in enumerate(found) if isinstance(one, Fitted)]
    members = [level, *(one for one in found if isinstance(one, Fitted))]
    if series > 1 and not kept:
        members.append(model_for(ModelChoice(family="flat")).fit(task, fit_rng))
    past = np.full((len(members), len(past_origins(task)), YEARS_AHEAD * level.window.per_year), np.nan)
    past[0] = level.hindcasts(task, past_rng)
    # On the target alone the regressions earn no weight, and serve only to show its regimes.
    if series > 1 and kept and (task.panel.collections.usual <= 0).mean() < MOST_UNPAID:

        def refit(earlier: Task) -> list[Fitted | None]:
            return [
                one if isinstance(one, Fitted) else None
                for one in regressions(earlier, HINDCAST_EFFORT, past_rng)
            ]

        past[1:] = replay(refit, len(found), task, _REFIT_YEARS, past_rng)[kept]
    errors = yearly_errors(past, task)
    shares = weights_from(errors)
    # Each past forecast has the weights that its own origin would have given.
    blended = np.nansum(shares[:-1].transpose(1, 0, 2).repeat(level.window.per_year, axis=2) * past, axis=0)
    blended[np.isnan(past[0])] = np.nan
    members = [
        replace(one, weight=float(share), past_error=float(np.abs(own).mean()) if own.size else None)
        for one, share, own in zip(
            members, shares[-1, :, 0], (row[~np.isnan(row)] for row in errors[..., 0]), strict=True
        )
    ]
    # Each long-run coefficient that is estimated from T periods adds about h / T to the variance at horizon h.
    estimation = (series + 1) * np.arange(1, task.horizon + 1) / len(level.window.removed)
    blend = Blend(
        choice=choice,
        window=level.window,
        central=level.central,
        paths=level.paths,
        parts=members,
        left_out=[one for one in found if isinstance(one, LeftOut)],
        widening=np.sqrt(1 + estimation),
        unusual=level.unusual,
        shares=shares[-1],
        scales=fan_scales(yearly_errors(blended, task), errors[0]),
        past=blended,
    ).mixed()
    led = blend.window
    effects = level.window.effects + [one for one in led.effects if one.effect.series]
    notices = level.window.notices + [one for one in led.notices if one not in level.window.notices]
    return replace(blend, window=replace(led, effects=effects, notices=notices))


def _prepared(task: Task, level: Fitted) -> Task:
    """The regressions take the state-space model's sizes for the target's events, and do without its one-offs."""
    panel = task.panel
    effects = [replace(one.effect, size=one.size) for one in level.window.effects]
    for one in level.unusual:
        place = task.start + one.place
        with np.errstate(all="ignore"):
            actual, expected = transformed(
                np.array([[panel.collections.usual[place]], [one.expected]]), panel.logged
            )[:, 0]
        if one.kind == "one_off" and np.isfinite(expected):
            effects.append(
                Effect("One-off", place, event_shape("pulse", place, place + 2), 0, actual - expected)
            )
    effects += [one for one in panel.effects if one.series]
    linear = Spec(Family.VECM if len(panel.series) > 1 else Family.DAR)
    return replace(task, panel=replace(panel, effects=effects), sized_through=linear)
