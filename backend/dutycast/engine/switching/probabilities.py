"""Regime probabilities from a table of log densities and a transition matrix."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.filtering import filter_and_smooth


@dataclass(frozen=True, eq=False)
class Probabilities:
    """`[period, state]`, given earlier periods, that period too, and all periods.

    `moves[from, to]` is the expected number of each transition.
    """

    loglik: float
    predicted: Floats
    filtered: Floats
    smoothed: Floats
    moves: Floats


def infer_states(log_densities: Floats, transition: Floats, initial: Floats) -> Probabilities:
    """`log_densities[period, state]`, with `initial` the distribution of the first period's state.

    `transition` is `[from, to]`, or `[period, from, to]` with each matrix leading into its period.
    """
    periods, states = log_densities.shape
    transitions = np.array(transition, dtype=float, order="C").reshape(-1, states, states)
    filtered, smoothed, moves = (
        np.empty((states, periods)),
        np.empty((states, periods)),
        np.empty((states, states)),
    )
    table = np.array(log_densities.T, dtype=float, order="C")
    loglik = filter_and_smooth(
        table, transitions, np.array(initial, dtype=float), periods, filtered, smoothed, moves
    )
    predicted = np.empty((periods, states))
    predicted[0] = initial
    if len(transitions) == 1:
        predicted[1:] = filtered.T[:-1] @ transitions[0]
    else:
        predicted[1:] = np.einsum("it,tij->tj", filtered[:, :-1], transitions[1:])
    return Probabilities(loglik, predicted, filtered.T, smoothed.T, moves)
