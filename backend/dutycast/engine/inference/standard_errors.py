"""Standard errors of a fit's estimates, or the reasons why there are none."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Coefficients, Fit, Relations
from dutycast.engine.inference.information import sampling_factors
from dutycast.engine.inference.packing import HELD, packing_of
from dutycast.engine.least_squares import invert_triangle, triangular_factor
from dutycast.engine.spec import Deterministic
from dutycast.engine.switching.design import Design, build_design, first_explained
from dutycast.engine.switching.histories import state_count
from dutycast.engine.switching.linear import linear_counterpart
from dutycast.engine.switching.regimes import durations
from dutycast.engine.switching.transitions import abrupt_moves, sample_drivers

MOST_PARAMETERS = 1500
# Multiplications in one pass over the information's columns: a few seconds.
_MOST_WORK = 3e9
# A move that is expected fewer times than this in the whole sample has a probability of zero.
_FEWEST_MOVES = 0.01
# An estimate has no standard error if flat directions move it by this share of what the others do.
_MOST_FLAT_SHARE = 1e-4


class Reason(StrEnum):
    BOUNDARY = "boundary"
    NOT_POSITIVE_DEFINITE = "not_positive_definite"
    REGULARISED = "regularised"
    TOO_LARGE = "too_large"
    NORMALISED = "normalised"
    FIXED = "fixed"
    PRIORS = "priors"
    DEGREES_AT_BOUNDARY = "degrees_at_boundary"
    OWN_RELATIONS = "own_relations"


@dataclass(frozen=True, eq=False)
class StandardErrors:
    """Shaped like the estimates, with NaN where there is none, for one of the `reasons`.

    An intercept or trend that the model lacks has zero. All but `relations` take the relations as known.
    """

    relations: Relations
    coefficients: Coefficients
    covariance: Floats
    transition: Floats
    durations: Floats
    degrees_of_freedom: float
    transition_logits: Floats | None
    reasons: tuple[Reason, ...]


def standard_errors(fit: Fit) -> StandardErrors:
    spec, transition = fit.spec, fit.parameters.transition
    design = build_design(spec, fit.sample, fit.parameters.relations)
    held = fit.smoothed.sum(axis=0)[:, None] * transition < _FEWEST_MOVES
    held |= abrupt_moves(spec, fit.sample, fit.parameters)
    drivers = sample_drivers(spec, fit.sample, fit.parameters)
    packing = packing_of(spec, design.layout, fit.parameters, held, drivers)
    errors, moves = np.full(packing.size, np.nan), np.full(transition.shape, np.nan)
    reasons = []
    if fit.search.regularised:
        reasons.append(Reason.REGULARISED)
    elif spec.has_priors:
        reasons.append(Reason.PRIORS)
    elif _too_large(fit, design, packing.size):
        reasons.append(Reason.TOO_LARGE)
    else:
        try:
            curved, flat = sampling_factors(fit, design, packing)
        except np.linalg.LinAlgError:
            reasons.append(Reason.NOT_POSITIVE_DEFINITE)
        else:
            errors, last = _spread(curved, flat), packing.probabilities
            moves = _spread(packing.transition @ curved[last], packing.transition @ flat[last])
            moves[~packing.transition.any(axis=2)] = np.nan
            reasons += [Reason.NOT_POSITIVE_DEFINITE] * bool(flat.size) + [Reason.BOUNDARY] * bool(held.any())
    if spec.student and not packing.free_degrees:
        reasons.append(Reason.DEGREES_AT_BOUNDARY)
    if spec.own_relations:
        reasons.append(Reason.OWN_RELATIONS)
    elif spec.relation_count:
        reasons.append(Reason.NORMALISED if spec.beta is None else Reason.FIXED)
    logits = None
    if packing.logits is not None:
        logits = np.full(packing.logits.shape[:3], np.nan)
        logits[packing.logits.any(axis=3)] = errors[packing.probabilities]
    return StandardErrors(
        relations=_relation_errors(fit, design),
        coefficients=design.layout.split(
            np.where(packing.coefficients == HELD, np.nan, errors[packing.coefficients])
        ),
        covariance=errors[packing.covariance],
        transition=moves,
        durations=moves.diagonal() * durations(transition) ** 2,
        degrees_of_freedom=float(errors[-1]) if packing.free_degrees else np.nan,
        transition_logits=logits,
        reasons=tuple(reasons),
    )


def _too_large(fit: Fit, design: Design, size: int) -> bool:
    states, equations, columns = state_count(fit.spec), design.layout.equations, design.regressors.shape[1]
    each_period = states * (states + 4 * equations**2) + 2 * fit.spec.regime_count * equations * columns
    return size > MOST_PARAMETERS or (states > 1 and size * fit.nobs * each_period > _MOST_WORK)


def _spread(curved: Floats, flat: Floats) -> Floats:
    errors = np.linalg.norm(curved, axis=-1)
    return np.where(np.linalg.norm(flat, axis=-1) > _MOST_FLAT_SHARE * errors, np.nan, errors)


def _relation_errors(fit: Fit, design: Design) -> Relations:
    """Johansen's mixed-normal limit, `inv(R'R) ⊗ inv(alpha' inv(Σ) alpha)` for the partialled free levels R."""
    spec, values = fit.spec, fit.sample.values
    (series, rank), case = fit.parameters.relations.beta.shape, spec.deterministic
    errors = np.full((series + 1, rank), np.nan)
    free = [*(range(rank, series) if spec.beta is None else ()), *[series] * case.restricts]
    if rank and free and not spec.own_relations:
        first = first_explained(spec, fit.sample)
        term = np.arange(first, len(values)) ** int(case is Deterministic.RESTRICTED_TREND)
        levels = np.column_stack([values[first - 1 : -1], term])[:, free]
        short_run = design.regressors
        if rank < series:
            # At full rank nothing is superconsistent, so there the error in alpha counts too.
            short_run = np.delete(short_run, design.layout.relations, axis=1)
        upper = triangular_factor(np.hstack([short_run, levels]))[-len(free) :, -len(free) :]
        # Johansen's procedure is Gaussian and has no prior, whatever the second step does.
        plain = replace(spec, student=False, lag_shrinkage=0.0)
        linear = linear_counterpart(replace(fit, spec=plain)).parameters
        whitened = np.linalg.solve(np.linalg.cholesky(linear.covariance[0]), linear.coefficients.alpha[0])
        errors[free] = np.outer(
            np.linalg.norm(invert_triangle(upper), axis=1),
            np.linalg.norm(invert_triangle(np.linalg.qr(whitened).R.astype(float)), axis=1),
        )
    none = np.full(rank, np.nan)
    return Relations(
        beta=errors[:series],
        constant=errors[-1] if case is Deterministic.RESTRICTED_CONSTANT else none,
        trend=errors[-1] if case is Deterministic.RESTRICTED_TREND else none,
    )
