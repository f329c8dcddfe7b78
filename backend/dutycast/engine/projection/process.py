"""Every fitted family as one switching vector autoregression in levels, ready to be run forward."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Fit, Parameters, Relations
from dutycast.engine.spec import Sample, Spec, Transitions
from dutycast.engine.switching.histories import state_chain, state_histories, state_intercepts
from dutycast.engine.switching.transitions import logit_transitions, transition_path


@dataclass(frozen=True, eq=False)
class Feedback:
    """Transition probabilities that follow the equilibrium errors. `first` is the first period's place in time."""

    logits: Floats
    relations: Relations
    first: int

    def transitions(self, levels: Floats, step: int) -> Floats:
        """`[draw, from, to]` between regimes, into period `step` from the `levels[draw, series]` before it."""
        relations = self.relations
        errors = levels @ relations.beta + relations.constant + (self.first + step) * relations.trend
        return logit_transitions(self.logits, np.column_stack([np.ones(len(errors)), errors]))


@dataclass(frozen=True, eq=False)
class Process:
    """`x[t] = offsets[t, s] + sum_k lags[s, k] @ x[t - 1 - k] + factors[s] @ shock`, in the chain's state s.

    `start` is the distribution of the state at the origin, `history[lag, series]` holds the levels up to the
    origin with the newest first, and `regimes[state]` is each state's current regime.
    `transitions[period, from, to]` lead into each period, and the last is kept after that. With `feedback` only
    the first is exact, and the second is the average.
    """

    lags: Floats
    offsets: Floats
    factors: Floats
    transitions: Floats
    start: Floats
    history: Floats
    regimes: Ints
    degrees_of_freedom: float | None = None
    feedback: Feedback | None = None

    @property
    def series(self) -> int:
        return int(self.offsets.shape[2])

    @property
    def first_chances(self) -> Floats:
        return np.asarray(self.start @ self.transitions[0])

    @property
    def horizon(self) -> int:
        return len(self.offsets)


def level_lags(spec: Spec, parameters: Parameters) -> Floats:
    """`[regime, lag, equation, series]` of the model written in levels."""
    coefficients = parameters.coefficients
    if not spec.family.differenced:
        return np.ascontiguousarray(coefficients.lags)
    regimes, lags, series, _ = coefficients.lags.shape
    levels = np.zeros((regimes, lags + 1, series, series))
    levels[:, 0] = np.eye(series) + coefficients.alpha @ parameters.relations.beta.T
    levels[:, :-1] += coefficients.lags
    levels[:, 1:] -= coefficients.lags
    return levels


def build_process(
    spec: Spec, parameters: Parameters, sample: Sample, first: int, horizon: int, start: Floats
) -> Process:
    """The process for `horizon` periods from period `first` of the sample."""
    coefficients, relations = parameters.coefficients, parameters.relations
    regimes, time = state_histories(spec)[:, 0], np.arange(first, first + horizon)
    slope = coefficients.trend + coefficients.alpha @ relations.trend
    offsets = coefficients.alpha @ relations.constant + time[:, None, None] * slope
    if sample.exogenous is not None:
        rows = sample.exogenous[np.minimum(time, len(sample.exogenous) - 1)]
        offsets += np.einsum("jix,tx->tji", coefficients.exogenous, rows)
    offsets = offsets[:, regimes] + state_intercepts(spec, coefficients.intercept, coefficients.lags)
    logits, feedback = parameters.transition_logits, None
    if logits is not None and spec.transitions is Transitions.EQUILIBRIUM:
        known = transition_path(spec, sample, parameters, first - spec.memory, first + 1)
        transitions, feedback = (
            np.vstack([known, parameters.transition[None]]),
            Feedback(logits, relations, first),
        )
    else:
        transitions = transition_path(spec, sample, parameters, first - spec.memory, first + horizon)
    return Process(
        lags=level_lags(spec, parameters)[regimes],
        offsets=np.ascontiguousarray(offsets),
        factors=parameters.scale_factors[regimes],
        transitions=state_chain(spec, transitions)[0],
        start=np.array(start, dtype=float),
        history=sample.values[first - spec.order : first][::-1].copy(),
        regimes=regimes,
        degrees_of_freedom=parameters.degrees_of_freedom,
        feedback=feedback,
    )


def forecast_process(fit: Fit, horizon: int) -> Process:
    """From the end of the sample and the last filtered probabilities."""
    return build_process(
        fit.spec, fit.parameters, fit.sample, len(fit.sample.values), horizon, fit.final_state
    )
