"""The mapping between `Parameters` and the vector of those that are free."""

from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.fit import Parameters
from dutycast.engine.kernels.student import FEWEST_DEGREES, MOST_DEGREES
from dutycast.engine.spec import Block, Spec
from dutycast.engine.switching.design import Layout
from dutycast.engine.switching.transitions import logit_transitions

# The place of a coefficient that is zero by construction.
HELD = -1


@dataclass(frozen=True, eq=False)
class Gradient:
    """Derivatives with respect to every entry, as if none were tied to another.

    `chain` is with respect to the transition logits where there are any, and else to the probabilities.
    """

    coefficients: Floats
    covariance: Floats
    chain: Floats
    degrees_of_freedom: float


@dataclass(frozen=True, eq=False)
class Packing:
    """Each entry's place in the vector. Entries that are common or symmetric share a place.

    Shapes: `coefficients[regime, equation, column]`, `covariance[regime, equation, equation]`. The chain's places
    come next, and `transition[from, to, place]` is how each probability moves with them: a row's largest takes up
    the slack. Where the probabilities vary, `logits[from, to, term, place]` move and their average follows.
    Free degrees of freedom come last. What has no place, such as the relations, stays as in `base`.
    """

    base: Parameters
    layout: Layout
    coefficients: Ints
    covariance: Ints
    transition: Floats
    logits: Floats | None
    free_degrees: bool

    @property
    def probabilities(self) -> slice:
        first = int(self.covariance.max()) + 1
        return slice(first, first + self.transition.shape[2])

    @property
    def size(self) -> int:
        return int(self.probabilities.stop) + self.free_degrees

    def moved(self, step: Floats) -> Parameters:
        """The parameters at `step` from the base."""
        base, layout, chain = self.base, self.layout, step[self.probabilities]
        logits, degrees = base.transition_logits, base.degrees_of_freedom
        slopes = np.where(self.coefficients == HELD, 0.0, step[self.coefficients])
        return replace(
            base,
            coefficients=layout.split(layout.join(base.coefficients) + slopes),
            covariance=base.covariance + step[self.covariance],
            transition=base.transition + self.transition @ chain,
            transition_logits=None if logits is None or self.logits is None else logits + self.logits @ chain,
            degrees_of_freedom=degrees + step[-1] if degrees and self.free_degrees else degrees,
        )

    def collect(self, gradient: Gradient) -> Floats:
        """The derivatives with respect to the vector."""
        total, free = np.zeros(self.size), self.coefficients != HELD
        total += np.bincount(self.coefficients[free], gradient.coefficients[free], self.size)
        total += np.bincount(self.covariance.ravel(), gradient.covariance.ravel(), self.size)
        chain = self.transition if self.logits is None else self.logits
        total[self.probabilities] = np.tensordot(gradient.chain, chain, gradient.chain.ndim)
        if self.free_degrees:
            total[-1] = gradient.degrees_of_freedom
        return total


def packing_of(
    spec: Spec, layout: Layout, base: Parameters, held: Bools | None = None, drivers: Floats | None = None
) -> Packing:
    """`held[from, to]` marks the moves whose chance is not free. Transition logits need their `drivers`."""
    regimes, equations = spec.regime_count, layout.equations
    labels = np.arange(regimes * equations * len(layout.switches)).reshape(regimes, equations, -1)
    labels = np.where(layout.switches, labels, labels[:1])
    estimated = np.ones(labels.shape, dtype=bool)
    adjustment = estimated[:, :, layout.relations]
    adjustment[:] = False
    for regime in range(regimes):
        adjustment[regime, :, spec.relations_of(regime)] = True
    coefficients = np.full(labels.shape, HELD)
    coefficients[estimated] = _numbered(labels[estimated])
    covariance = np.arange(regimes * equations**2).reshape(regimes, equations, equations)
    if Block.COVARIANCE not in spec.switching_blocks:
        covariance[:] = covariance[0]
    covariance = _numbered(np.minimum(covariance, covariance.mT)) + coefficients.max(initial=-1) + 1

    free = np.ones((regimes, regimes), dtype=bool) if held is None else ~held
    if base.transition_logits is None:
        transition, logits = _probability_places(base.transition, free), None
    else:
        assert drivers is not None
        transition, logits = _logit_places(base.transition_logits, free, drivers)
    degrees = base.degrees_of_freedom
    inside = degrees is not None and FEWEST_DEGREES * 1.001 < degrees < MOST_DEGREES * 0.999
    return Packing(base, layout, coefficients, covariance, transition, logits, bool(inside))


def _probability_places(transition: Floats, free: Bools) -> Floats:
    largest = transition.argmax(axis=1)
    rows, columns = np.nonzero(free & (np.arange(len(free)) != largest[:, None]))
    moves, places = np.zeros((*free.shape, len(rows))), np.arange(len(rows))
    moves[rows, columns, places] = 1.0
    moves[rows, largest[rows], places] = -1.0
    return moves


def _logit_places(logits: Floats, free: Bools, drivers: Floats) -> tuple[Floats, Floats]:
    """How the average probabilities move with each place, and how the logits do."""
    identity = np.eye(len(free))
    moving = np.broadcast_to((free & (identity == 0))[:, :, None], logits.shape)
    places = np.eye(logits.size)[:, moving.ravel()].reshape(*logits.shape, int(moving.sum()))
    chances = logit_transitions(logits, drivers)
    slopes = chances[..., None] * (identity - chances[:, :, None])
    average = np.einsum("tijk,td->ijkd", slopes, drivers) / len(drivers)
    return np.einsum("ijkd,ikdp->ijp", average, places), places


def _numbered(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
