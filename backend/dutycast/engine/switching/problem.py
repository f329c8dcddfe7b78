"""A design in the coordinates where EM works, and the way back.

The variables are ordered as switching regressors, common regressors and explained variables, and then made
orthonormal in that order. That leaves the model as it was, removes the units, and makes the pooled model the
origin: zero coefficients and an identity covariance.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Parameters, Relations
from dutycast.engine.kernels.chain import normalise_rows
from dutycast.engine.kernels.point import Prior, Shape, Tables, Work, point_size, unpack_views
from dutycast.engine.kernels.student import degrees_from_log
from dutycast.engine.least_squares import invert_triangle, triangular_factor
from dutycast.engine.spec import Block, Deterministic, Sample, Spec, Transitions
from dutycast.engine.switching.design import Design, build_design, estimate_relations, first_explained
from dutycast.engine.switching.histories import state_count, state_histories
from dutycast.engine.switching.transitions import logit_transitions, transition_drivers

# Whole vectors of periods, so that no loop has a scalar tail.
_PERIODS_MULTIPLE = 32
_NO_TABLE, _NO_SHIFTS = np.zeros((0, 0)), np.zeros((0, 0, 0))


@dataclass(frozen=True, eq=False)
class Problem:
    """The variables, less any mean, are `data.T @ upper`. `columns` gives each regressor's place in the design.

    `driver_map` and `level_map` take the raw drivers and `[levels, 1, time]` to their standardised tables.
    """

    spec: Spec
    relations: Relations
    design: Design
    shape: Shape
    tables: Tables
    prior: Prior
    columns: Ints
    upper: Floats
    inverse: Floats
    driver_map: Floats
    level_map: Floats

    @property
    def point_size(self) -> int:
        return point_size(self.shape)

    @property
    def regressors(self) -> Floats:
        """`[regressor, period]`, orthonormal."""
        return self.tables.data[: self.shape.regressors, : self.shape.periods]

    @property
    def pooled_residuals(self) -> Floats:
        """`[equation, period]`, whitened."""
        shape = self.shape
        return self.tables.data[shape.regressors : shape.regressors + shape.equations, : shape.periods]

    def new_work(self) -> Work:
        shape, (variables, width) = self.shape, self.tables.data.shape
        regimes, equations, states = shape.regimes, shape.equations, shape.states
        system = max(variables, regimes * max(equations, shape.drivers), shape.tilts)
        matrices = len(self.tables.drivers) if shape.drivers else 1
        expanded = states if states > regimes else 0
        densities, distances, filtered, smoothed = np.zeros((4, states, width))
        transitions, moves = np.zeros((2, matrices, regimes, regimes))
        return Work(
            loadings=np.zeros((regimes, equations, variables)),
            residuals=np.zeros((equations, width)),
            densities=densities,
            distances=distances,
            filtered=filtered,
            smoothed=smoothed,
            weights=np.zeros((regimes, width)),
            moments=np.zeros((regimes, variables, variables)),
            tilted=np.zeros((variables, width)) if shape.tilts else _NO_TABLE,
            transitions=transitions,
            moves=moves,
            state_transitions=np.zeros((shape.periods if shape.drivers else 1, expanded, expanded)),
            state_moves=np.zeros((expanded, expanded)),
            vectors=np.zeros((4, states)),
            chain=np.zeros((4, regimes, regimes)),
            centres=np.zeros((2, states, variables + 1)),
            small=np.zeros((4 + regimes, equations, equations)),
            system=np.zeros((system + 2, system)),
        )

    def pooled_point(self) -> Floats:
        point = np.zeros(self.point_size)
        _, whiteners, chain, _, _ = unpack_views(self.shape, point)
        whiteners[:] = np.eye(self.shape.equations)
        chain[:] = 0.0 if self.shape.drivers else 1.0
        return point

    def parameters(self, point: Floats) -> Parameters:
        slopes, whiteners, chain, means, tilts = unpack_views(self.shape, point)
        size, layout, explained = self.shape.regressors, self.design.layout, self.design.explained
        scale = self.upper[size:, size:].T
        matrix = np.zeros((*slopes.shape[:2], len(layout.switches)))
        matrix[:, :, self.columns] = (self.upper[:size, size:].T + scale @ slopes) @ self.inverse[
            :size, :size
        ].T
        coefficients = layout.split(matrix)
        if means.size:
            intercept = explained.mean(axis=0) + means.reshape(len(slopes), -1) * explained.std(axis=0)
            coefficients = replace(coefficients, intercept=intercept)
        elif self.spec.switching_mean:
            persistence = np.eye(layout.equations) - coefficients.lags.sum(axis=1)
            intercept = np.linalg.solve(persistence, coefficients.intercept[:, :, None])[:, :, 0]
            coefficients = replace(coefficients, intercept=intercept)
        factors = scale @ np.linalg.inv(whiteners)
        covariance, transition = factors @ factors.transpose(0, 2, 1), chain[:, :, 0] ** 2
        normalise_rows(transition)
        parameters = Parameters(self.relations, coefficients, covariance, transition)
        if self.shape.student:
            degrees = degrees_from_log(point[-1])
            parameters = replace(
                parameters, covariance=covariance * degrees / (degrees - 2), degrees_of_freedom=degrees
            )
        if self.shape.drivers:
            typical = logit_transitions(chain, self.tables.drivers[:-1]).mean(axis=0)
            parameters = replace(parameters, transition=typical, transition_logits=chain @ self.driver_map.T)
        return self._with_own_relations(parameters, tilts) if self.spec.own_relations else parameters

    def _with_own_relations(self, parameters: Parameters, tilts: Floats) -> Parameters:
        common, regimes, rank = self.relations, self.shape.regimes, self.spec.relation_count
        vectors = np.tile(np.vstack([common.beta, common.constant, common.trend]), regimes)
        vectors += self.level_map @ tilts.reshape(regimes * rank, -1).T
        alpha = np.einsum("jir,jk->jikr", parameters.coefficients.alpha, np.eye(regimes))
        return replace(
            parameters,
            relations=Relations(vectors[:-2], vectors[-2], vectors[-1]),
            coefficients=replace(parameters.coefficients, alpha=alpha.reshape(regimes, -1, regimes * rank)),
        )


def _padded(table: Floats, rows: int) -> Floats:
    """`table[period, variable]` with time as the contiguous axis."""
    padded = np.zeros((rows, -(-len(table) // _PERIODS_MULTIPLE) * _PERIODS_MULTIPLE))
    padded[: table.shape[1], : len(table)] = table.T
    return padded


def _orthonormalising(table: Floats) -> Floats:
    return invert_triangle(triangular_factor(table) / math.sqrt(len(table)))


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


def _with_drivers(problem: Problem, sample: Sample) -> Problem:
    spec = problem.spec
    first = first_explained(spec, sample) - spec.memory
    raw = transition_drivers(spec, sample, problem.relations, first, len(sample.values))
    driver_map = _orthonormalising(raw)
    return replace(
        problem,
        shape=problem.shape._replace(drivers=raw.shape[1]),
        tables=problem.tables._replace(drivers=np.vstack([raw, raw.mean(axis=0)]) @ driver_map),
        driver_map=driver_map,
    )


def _with_tilts(problem: Problem, sample: Sample) -> Problem:
    """Each regime may change the entries of beta below its identity block, and any restricted term."""
    spec, (periods, series) = problem.spec, sample.values.shape
    time = np.arange(first_explained(spec, sample), periods)
    raw = np.column_stack([sample.values[time - 1], np.ones(len(time)), time])
    free = [*range(spec.relation_count, series)]
    if spec.deterministic is Deterministic.RESTRICTED_TREND:
        free.append(series + 1)
    chosen = free if spec.deterministic is Deterministic.NONE else [series, *free]
    level_map = np.zeros((series + 2, len(chosen)))
    level_map[chosen] = _orthonormalising(raw[:, chosen])
    if spec.deterministic not in (Deterministic.NONE, Deterministic.RESTRICTED_CONSTANT):
        level_map = level_map[:, 1:]  # The constant only centred the rest: the intercept does its job.
    relations = problem.design.layout.relations
    rows = np.flatnonzero((relations.start <= problem.columns) & (problem.columns < relations.stop))
    return replace(
        problem,
        shape=problem.shape._replace(tilts=len(rows) * level_map.shape[1]),
        tables=problem.tables._replace(
            bends=problem.inverse[rows].T.copy(), free_levels=_padded(raw @ level_map, level_map.shape[1])
        ),
        level_map=level_map,
    )


def pose(spec: Spec, sample: Sample) -> Problem:
    """With the relations estimated, and no prior."""
    relations = estimate_relations(spec, sample)
    design = build_design(spec, sample, relations)
    layout, regressors, explained = design.layout, design.regressors, design.explained
    columns = np.argsort(~layout.switches, kind="stable")
    if spec.memory:
        columns, centre = columns[columns != layout.intercept.start], explained.mean(axis=0)
        regressors, explained = regressors.copy(), explained - centre
        regressors[:, layout.lags] -= np.tile(centre, spec.lags)
    table = np.hstack([regressors[:, columns], explained])
    periods, variables = table.shape
    upper = triangular_factor(table) / math.sqrt(periods)
    inverse, regimes = invert_triangle(upper), spec.regime_count
    shape = Shape(
        periods=periods,
        regimes=regimes,
        states=state_count(spec),
        equations=layout.equations,
        regressors=len(columns),
        switching=int(layout.switches[columns].sum()),
        drivers=0,
        tilts=0,
        shared_covariance=Block.COVARIANCE not in spec.switching_blocks,
        student=spec.student,
    )
    shifts = (
        np.ascontiguousarray(inverse.T @ _mean_shifts(spec, design, columns)) if spec.memory else _NO_SHIFTS
    )
    tables = Tables(_padded(table @ inverse, -(-variables // 4) * 4), shifts, _NO_TABLE, _NO_TABLE, _NO_TABLE)
    prior = Prior(0.0, _NO_TABLE, np.zeros((regimes, regimes)))
    problem = Problem(
        spec, relations, design, shape, tables, prior, columns, upper, inverse, _NO_TABLE, _NO_TABLE
    )
    if regimes > 1 and spec.transitions is not Transitions.CONSTANT:
        problem = _with_drivers(problem, sample)
    return _with_tilts(problem, sample) if spec.own_relations else problem
