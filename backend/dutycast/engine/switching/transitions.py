"""Transition probabilities that move with the equilibrium error or with a leading series."""

import numpy as np

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.fit import Parameters, Relations
from dutycast.engine.kernels.moving_chain import fill_transitions
from dutycast.engine.spec import Sample, Spec, Transitions
from dutycast.engine.switching.design import first_explained

# Log odds whose quartiles are further apart than this make a step, not a curve.
_STEEPEST = 10.0


def _leading_path(leading: Floats, periods: int) -> Floats:
    """Beyond its last value each series returns to its mean at the pace of its own first autocorrelation."""
    mean = leading.mean(axis=0)
    centred = leading - mean
    persistence = (centred[1:] * centred[:-1]).sum(axis=0) / (centred**2).sum(axis=0)
    steps = np.arange(1, periods - len(leading) + 1)[:, None]
    return np.vstack([leading, mean + centred[-1] * persistence**steps])


def transition_drivers(spec: Spec, sample: Sample, relations: Relations, first: int, stop: int) -> Floats:
    """`[period, driver]`: a constant and last period's values, for the moves into periods `first:stop`."""
    time = np.arange(first, stop)
    before = np.maximum(time - 1, 0)
    if spec.transitions is Transitions.EQUILIBRIUM:
        values = sample.values[before] @ relations.beta + relations.constant + time[:, None] * relations.trend
    else:
        assert sample.leading is not None
        values = _leading_path(sample.leading, stop)[before]
    return np.column_stack([np.ones(len(time)), values])


def sample_drivers(spec: Spec, sample: Sample, parameters: Parameters) -> Floats | None:
    """Those of every move that the likelihood reads. None where the probabilities are constant."""
    if parameters.transition_logits is None:
        return None
    oldest = first_explained(spec, sample) - spec.memory
    return transition_drivers(spec, sample, parameters.relations, oldest, len(sample.values))


def abrupt_moves(spec: Spec, sample: Sample, parameters: Parameters) -> Bools:
    """`[from, to]`: the moves that a threshold of the drivers separates, so that their logits have no peak."""
    logits, drivers = parameters.transition_logits, sample_drivers(spec, sample, parameters)
    if logits is None or drivers is None:
        return np.zeros(parameters.transition.shape, dtype=bool)
    lower, upper = np.quantile(logits @ drivers.T, [0.25, 0.75], axis=2)
    return np.asarray(upper - lower > _STEEPEST)


def logit_transitions(logits: Floats, drivers: Floats) -> Floats:
    """`[period, from, to]`."""
    transitions = np.empty((len(drivers), *logits.shape[:2]))
    fill_transitions(np.ascontiguousarray(logits), np.ascontiguousarray(drivers), transitions)
    return transitions


def transition_path(spec: Spec, sample: Sample, parameters: Parameters, first: int, stop: int) -> Floats:
    """`[period, from, to]` for the moves into periods `first:stop`, or a single matrix if it is constant."""
    if parameters.transition_logits is None:
        return parameters.transition[None]
    drivers = transition_drivers(spec, sample, parameters.relations, first, stop)
    return logit_transitions(parameters.transition_logits, drivers)
