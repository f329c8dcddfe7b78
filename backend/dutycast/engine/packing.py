"""The mapping between `Parameters` and the vector of those that are free."""

from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.design import Layout
from dutycast.engine.fit import Parameters
from dutycast.engine.spec import Block, Spec


@dataclass(frozen=True, eq=False)
class Gradient:
    """Derivatives with respect to every entry, as if none were tied to another. Shaped as in `Packing`."""

    coefficients: Floats
    covariance: Floats
    transition: Floats


@dataclass(frozen=True, eq=False)
class Packing:
    """Each entry's place in the vector. Entries that are common or symmetric share a place.

    Shapes: `coefficients[regime, equation, column]`, `covariance[regime, equation, equation]`. The probabilities
    come last, and `transition[from, to, place]` is how each moves with them: a row's largest takes up the slack.
    What has no place, such as the relations, stays as in `base`.
    """

    base: Parameters
    layout: Layout
    coefficients: Ints
    covariance: Ints
    transition: Floats

    @property
    def probabilities(self) -> slice:
        first = int(self.covariance.max()) + 1
        return slice(first, first + self.transition.shape[2])

    @property
    def size(self) -> int:
        return int(self.probabilities.stop)

    def moved(self, step: Floats) -> Parameters:
        """The parameters at `step` from the base."""
        base, layout = self.base, self.layout
        return replace(
            base,
            coefficients=layout.split(layout.join(base.coefficients) + step[self.coefficients]),
            covariance=base.covariance + step[self.covariance],
            transition=base.transition + self.transition @ step[self.probabilities],
        )

    def collect(self, gradient: Gradient) -> Floats:
        """The derivatives with respect to the vector."""
        total = np.zeros(self.size)
        total += np.bincount(self.coefficients.ravel(), gradient.coefficients.ravel(), self.size)
        total += np.bincount(self.covariance.ravel(), gradient.covariance.ravel(), self.size)
        total[self.probabilities] = np.einsum("ij,ijk->k", gradient.transition, self.transition)
        return total


def packing_of(spec: Spec, layout: Layout, base: Parameters, held: Bools | None = None) -> Packing:
    """`held[from, to]` marks the transition probabilities that are not free."""
    regimes, equations = spec.regime_count, layout.equations
    coefficients = np.arange(regimes * equations * len(layout.switches)).reshape(regimes, equations, -1)
    coefficients = _numbered(np.where(layout.switches, coefficients, coefficients[:1]))
    covariance = np.arange(regimes * equations**2).reshape(regimes, equations, equations)
    if Block.COVARIANCE not in spec.switching_blocks:
        covariance[:] = covariance[0]
    covariance = _numbered(np.minimum(covariance, covariance.mT)) + coefficients.max(initial=-1) + 1

    largest = base.transition.argmax(axis=1)
    free = np.ones((regimes, regimes), dtype=bool) if held is None else ~held
    free[np.arange(regimes), largest] = False
    rows, columns = np.nonzero(free)
    transition, places = np.zeros((regimes, regimes, len(rows))), np.arange(len(rows))
    transition[rows, columns, places] = 1.0
    transition[rows, largest[rows], places] = -1.0
    return Packing(base, layout, coefficients, covariance, transition)


def _numbered(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
