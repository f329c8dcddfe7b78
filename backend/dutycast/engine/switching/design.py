"""Every family as a design matrix and a statement of which columns switch."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.cointegration.johansen import differences, johansen, lagged
from dutycast.engine.fit import Coefficients, Relations
from dutycast.engine.spec import Block, Deterministic, Sample, Spec, Transitions


@dataclass(frozen=True, eq=False)
class Layout:
    """Where each term's columns lie, and which columns switch."""

    equations: int
    intercept: slice
    trend: slice
    relations: slice
    lags: slice
    exogenous: slice
    switches: Bools

    def split(self, matrix: Floats) -> Coefficients:
        """Names the parts of `matrix[regime, equation, regressor]`."""
        regimes, equations, _ = matrix.shape
        lags = matrix[:, :, self.lags]
        return Coefficients(
            intercept=matrix[:, :, self.intercept].sum(axis=2),
            trend=matrix[:, :, self.trend].sum(axis=2),
            alpha=matrix[:, :, self.relations],
            lags=lags.reshape(regimes, equations, lags.shape[2] // equations, equations).transpose(
                0, 2, 1, 3
            ),
            exogenous=matrix[:, :, self.exogenous],
        )

    def join(self, coefficients: Coefficients) -> Floats:
        regimes, equations = coefficients.intercept.shape
        matrix = np.empty((regimes, equations, len(self.switches)))
        matrix[:, :, self.intercept] = coefficients.intercept[:, :, None]
        matrix[:, :, self.trend] = coefficients.trend[:, :, None]
        matrix[:, :, self.relations] = coefficients.alpha
        matrix[:, :, self.lags] = coefficients.lags.transpose(0, 2, 1, 3).reshape(
            matrix[:, :, self.lags].shape
        )
        matrix[:, :, self.exogenous] = coefficients.exogenous
        return matrix


@dataclass(frozen=True, eq=False)
class Design:
    """`explained[period, equation]` and `regressors[period, column]`, for the periods in the likelihood."""

    layout: Layout
    explained: Floats
    regressors: Floats


def _deterministic_terms(spec: Spec) -> tuple[bool, bool]:
    """Whether there is an intercept and a trend. A VAR in levels is a VECM of full rank, and a dVAR of rank 0."""
    terms = list(Deterministic).index(spec.deterministic) + (not spec.family.differenced)
    return terms >= 2, terms >= 4


@lru_cache(maxsize=512)
def layout_of(spec: Spec, series_count: int, exogenous_count: int, relation_sets: int = 1) -> Layout:
    equations = 1 if spec.family.univariate else series_count
    intercept, trend = _deterministic_terms(spec)
    relations = relation_sets * spec.relation_count
    widths = [int(intercept), int(trend), relations, spec.lags * equations, exogenous_count]
    blocks = [Block.INTERCEPT, Block.INTERCEPT, Block.ADJUSTMENT, Block.LAGS, Block.EXOGENOUS]
    ends = np.cumsum(widths).tolist()
    slices = [slice(end - width, end) for end, width in zip(ends, widths, strict=True)]
    switches = np.repeat([block in spec.switching_blocks for block in blocks], widths)
    return Layout(equations, slices[0], slices[1], slices[2], slices[3], slices[4], switches)


def modelled(spec: Spec, sample: Sample) -> Sample:
    """The sample without the series that the family ignores."""
    if spec.family.univariate and sample.values.shape[1] > 1:
        return replace(sample, values=sample.values[:, :1])
    return sample


def first_explained(spec: Spec, sample: Sample) -> int:
    return max(spec.order, sample.presample)


def estimate_relations(spec: Spec, sample: Sample) -> Relations:
    """The first of the two steps: beta from Johansen's procedure or the user, to be held fixed."""
    rank = spec.relation_count
    if rank == 0:
        return Relations(np.zeros((sample.values.shape[1], 0)), np.zeros(0), np.zeros(0))
    if spec.beta is None:
        relations = johansen(sample, spec.lags, spec.deterministic).relations(rank)
    elif spec.deterministic.restricts:
        beta = np.array(spec.beta, dtype=float)
        relations = replace(johansen(sample, spec.lags, spec.deterministic, beta).relations(rank), beta=beta)
    else:
        relations = Relations(np.array(spec.beta, dtype=float), np.zeros(rank), np.zeros(rank))
    blocks = spec.switching_blocks
    if _deterministic_terms(spec)[0] and (
        spec.memory or (Block.ADJUSTMENT in blocks and Block.INTERCEPT not in blocks)
    ):
        # No intercept is free to absorb the errors' level here, so without centring the units would matter.
        level = equilibrium_errors(relations, sample.values, first_explained(spec, sample)).mean(axis=0)
        return replace(relations, constant=relations.constant - level)
    return relations


def equilibrium_errors(relations: Relations, values: Floats, first: int) -> Floats:
    """`[period, relation]`: the errors that drive the changes from period `first` on."""
    time = np.arange(first, len(values))[:, None]
    return values[first - 1 : -1] @ relations.beta + relations.constant + time * relations.trend


def build_design(spec: Spec, sample: Sample, relations: Relations) -> Design:
    values, first = sample.values, first_explained(spec, sample)
    relation_sets = relations.beta.shape[1] // max(spec.relation_count, 1) or 1
    layout = layout_of(spec, values.shape[1], sample.exogenous_count, relation_sets)
    explained = differences(values) if spec.family.differenced else values
    regressors = np.empty((len(values) - first, len(layout.switches)))
    regressors[:, layout.intercept] = 1.0
    regressors[:, layout.trend] = np.arange(first, len(values))[:, None]
    if spec.relation_count:
        regressors[:, layout.relations] = equilibrium_errors(relations, values, first)
    if spec.lags:
        regressors[:, layout.lags] = np.hstack(lagged(explained, first, spec.lags))
    if sample.exogenous is not None:
        regressors[:, layout.exogenous] = sample.exogenous[first : len(values)]
    return Design(layout, explained[first:], regressors)


def free_parameters(spec: Spec, sample: Sample) -> int:
    """Coefficients, covariances, transition probabilities, the free part of the relations, and any tail."""
    layout = layout_of(spec, sample.values.shape[1], sample.exogenous_count)
    regimes, equations, rank = spec.regime_count, layout.equations, spec.relation_count
    columns = len(layout.switches) + (regimes - 1) * int(layout.switches.sum())
    covariances = regimes if Block.COVARIANCE in spec.switching_blocks else 1
    relations = rank * (spec.deterministic.restricts + (equations - rank if spec.beta is None else 0))
    leading = 0 if sample.leading is None else sample.leading.shape[1]
    drivers = {Transitions.CONSTANT: 0, Transitions.EQUILIBRIUM: rank, Transitions.LEADING: leading}
    return (
        equations * columns
        + covariances * equations * (equations + 1) // 2
        + regimes * (regimes - 1) * (1 + drivers[spec.transitions])
        + relations * (regimes if spec.own_relations else 1)
        + spec.student
    )


def smallest_regime(spec: Spec, layout: Layout) -> float:
    """The fewest effective observations with which a regime counts as estimated and not as memorised."""
    own_covariance = layout.equations if Block.COVARIANCE in spec.switching_blocks else 0
    return 1.5 * (int(layout.switches.sum()) + own_covariance) + 2


def minimum_periods(spec: Spec, series_count: int, exogenous_count: int = 0) -> int:
    layout = layout_of(spec, series_count, exogenous_count)
    linear = len(layout.switches) + 2 * layout.equations + 5
    if spec.regime_count == 1:
        return spec.order + linear
    common, each_regime = int((~layout.switches).sum()), smallest_regime(spec, layout) - spec.shrinkage
    return spec.order + max(linear, common + int(np.ceil(spec.regime_count * each_regime)), 20)
