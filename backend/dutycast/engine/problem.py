"""A design in the coordinates where EM works, and the way back.

The variables are ordered as switching regressors, common regressors and explained variables, and then made
orthonormal in that order. That leaves the model as it was, removes the units, and makes the pooled model the
origin: zero coefficients and an identity covariance.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.design import Design, smallest_regime
from dutycast.engine.fit import Parameters, Relations
from dutycast.engine.histories import state_count, state_histories
from dutycast.engine.kernels.chain import normalise_rows
from dutycast.engine.kernels.em import Prior, Shape, Work, unpack_views
from dutycast.engine.least_squares import invert_triangle, triangular_factor
from dutycast.engine.spec import Block, Spec

# Whole vectors of periods, so that no loop has a scalar tail.
_PERIODS_MULTIPLE = 32


@dataclass(frozen=True, eq=False)
class Problem:
    """The variables, less any mean, are `data.T @ upper`. `columns` gives each regressor's place in the design."""

    spec: Spec
    design: Design
    shape: Shape
    data: Floats
    prior: Prior
    shifts: Floats | None
    columns: Ints
    upper: Floats
    inverse: Floats

    @property
    def point_size(self) -> int:
        regimes, equations = self.shape.regimes, self.shape.equations
        means = 0 if self.shifts is None else equations
        return regimes * (equations * (self.shape.regressors + equations) + regimes + means)

    @property
    def pooled_residuals(self) -> Floats:
        """`[equation, period]`, whitened."""
        shape = self.shape
        return self.data[shape.regressors : shape.regressors + shape.equations, : shape.periods]

    def shrunk(self, pseudo_observations: float) -> "Problem":
        """With that many more observations of the pooled model in each regime."""
        moments = pseudo_observations * np.eye(len(self.upper))
        if self.prior.moments.size:
            moments += self.prior.moments
        return replace(self, prior=Prior(self.prior.weight + pseudo_observations, moments, self.prior.moves))

    def bounded(self) -> "Problem":
        """Shrunk just enough that no regime can be too small."""
        return self.shrunk(smallest_regime(self.spec, self.design.layout))

    def new_work(self) -> Work:
        regimes, equations, states = self.shape.regimes, self.shape.equations, state_count(self.spec)
        variables, width = self.data.shape
        system = max(variables, regimes * equations)
        return Work(
            loadings=np.zeros((regimes, equations, variables)),
            residuals=np.zeros((equations, width)),
            densities=np.zeros((states, width)),
            filtered=np.zeros((states, width)),
            smoothed=np.zeros((states, width)),
            weights=np.zeros((regimes, width)),
            moments=np.zeros((regimes, variables, variables)),
            chain=np.zeros((6, regimes, regimes)),
            vectors=np.zeros((3, regimes)),
            states=np.zeros((3, states, states)),
            centres=np.zeros((2, states, variables + 1)),
            small=np.zeros((4 + regimes, equations, equations)),
            system=np.zeros((system + 2, system)),
        )

    def pooled_point(self) -> Floats:
        point = np.zeros(self.point_size)
        _, whiteners, roots, _ = unpack_views(self.shape, point)
        whiteners[:] = np.eye(self.shape.equations)
        roots[:] = 1.0
        return point

    def parameters(self, point: Floats, relations: Relations) -> Parameters:
        slopes, whiteners, roots, means = unpack_views(self.shape, point)
        size, layout, explained = self.shape.regressors, self.design.layout, self.design.explained
        scale = self.upper[size:, size:].T
        matrix = np.zeros((*slopes.shape[:2], len(layout.switches)))
        matrix[:, :, self.columns] = (self.upper[:size, size:].T + scale @ slopes) @ self.inverse[
            :size, :size
        ].T
        coefficients = layout.split(matrix)
        if self.shifts is not None:
            intercept = explained.mean(axis=0) + means.reshape(len(slopes), -1) * explained.std(axis=0)
            coefficients = replace(coefficients, intercept=intercept)
        elif self.spec.switching_mean:
            persistence = np.eye(layout.equations) - coefficients.lags.sum(axis=1)
            intercept = np.linalg.solve(persistence, coefficients.intercept[:, :, None])[:, :, 0]
            coefficients = replace(coefficients, intercept=intercept)
        factors = scale @ np.linalg.inv(whiteners)
        transition = roots**2
        normalise_rows(transition)
        return Parameters(relations, coefficients, factors @ factors.transpose(0, 2, 1), transition)


def _mean_shifts(spec: Spec, design: Design, columns: Ints) -> Floats:
    """`[state, variable, mean]`, with the means measured in standard deviations."""
    layout, histories = design.layout, state_histories(spec)
    size, equations = len(layout.switches), layout.equations
    shifts = np.zeros((len(histories), size + equations, spec.regime_count, equations))
    firsts = [size, *range(layout.lags.start, layout.lags.stop, equations)]
    for state, history in enumerate(histories):
        for first, regime in zip(firsts, history, strict=True):
            shifts[state, first : first + equations, regime] = np.diag(design.explained.std(axis=0))
    return shifts.reshape(len(histories), size + equations, -1)[:, [*columns, *range(size, size + equations)]]


def pose(spec: Spec, design: Design) -> Problem:
    layout, regressors, explained = design.layout, design.regressors, design.explained
    columns = np.argsort(~layout.switches, kind="stable")
    if spec.remembers_regimes:
        columns, centre = columns[columns != layout.intercept.start], explained.mean(axis=0)
        regressors, explained = regressors.copy(), explained - centre
        regressors[:, layout.lags] -= np.tile(centre, spec.lags)
    table = np.hstack([regressors[:, columns], explained])
    periods, variables = table.shape
    upper = triangular_factor(table) / math.sqrt(periods)
    inverse = invert_triangle(upper)
    data = np.zeros((-(-variables // 4) * 4, -(-periods // _PERIODS_MULTIPLE) * _PERIODS_MULTIPLE))
    data[:variables, :periods] = (table @ inverse).T
    regimes = spec.regime_count
    shape = Shape(
        periods=periods,
        regimes=regimes,
        equations=layout.equations,
        regressors=len(columns),
        switching=int(layout.switches[columns].sum()),
        shared_covariance=Block.COVARIANCE not in spec.switching_blocks,
    )
    shifts = (
        np.ascontiguousarray(inverse.T @ _mean_shifts(spec, design, columns))
        if spec.remembers_regimes
        else None
    )
    prior = Prior(0.0, np.zeros((0, 0)), np.zeros((regimes, regimes)))
    return Problem(spec, design, shape, data, prior, shifts, columns, upper, inverse)
