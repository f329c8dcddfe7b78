"""What a reader should know before relying on a forecast."""

from collections.abc import Iterator

import numpy as np

from dutycast.data.panel import Panel
from dutycast.data.window import CEILING
from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.spec import Transitions
from dutycast.engine.switching.transitions import abrupt_moves
from dutycast.forecasts.fit_result import FitSummary
from dutycast.forecasts.request import ForecastRequest
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import Fitted
from dutycast.periods import Frequency, format_period
from dutycast.records import Notice
from dutycast.wording import counted, fiscal_year_span, listed, period_name

# In robust standard deviations of the one-step errors.
EXTREME_SURPRISE = 4.0
FEW_AGREEING = 3
SHORT_YEARS = 3
# A logged series whose central path leaves its historical range by this factor has run away.
RUNAWAY_FACTOR = 20.0
# The least weight, from 0 to 1, that the series on which beta is normalised should have in the relations.
WEAK_NORMALISATION = 0.05


def fit_cautions(fit: FitSummary) -> Iterator[Notice]:
    search = fit.search
    if not fit.converged:
        yield Notice(
            code="not_converged",
            message="The estimation stopped before it converged. Try fewer lags or regimes.",
        )
    if search.regularised:
        yield Notice(
            code="regularised",
            message="The data could not support separate regimes unaided, so each was pulled toward the "
            "one-regime model. Try fewer lags or regimes, or a longer span.",
        )
    if search.agreeing < min(FEW_AGREEING, search.starts):
        yield Notice(
            code="few_agreeing_starts",
            message=f"Only {search.agreeing} of {search.starts} starting points reached the best fit, so a "
            "better one may exist. Try another seed, or fewer lags or regimes.",
        )


def comparison_cautions(fit: FitSummary, linear: FitSummary | None) -> Iterator[Notice]:
    # Under priors the criteria overcharge the switching model for parameters that it hardly uses.
    if linear is not None and not fit.priors.acted and linear.aic < fit.aic and linear.sic < fit.sic:
        yield Notice(
            code="linear_preferred",
            message="Both AIC and SIC prefer the same model with one regime, so the data give little support "
            "to these regimes. Try a linear family, or let fewer blocks switch.",
        )


def fan_cautions(model: ModelChoice, estimated: int, mixed: int) -> Iterator[Notice]:
    if not model.parameter_uncertainty:
        return
    if not mixed:
        yield Notice(
            code="no_parameter_uncertainty",
            message="Too few bootstrap fits were stable, so the fans take the estimates as known and are too "
            "narrow. Try shrinkage, or fewer lags or regimes.",
        )
    elif mixed < 0.8 * estimated:
        yield Notice(
            code="explosive_replications",
            message=f"{estimated - mixed} of {estimated} bootstrap fits were explosive and are left out of the "
            "fans, which may therefore be too narrow. Try shrinkage, or fewer lags or regimes.",
        )


def transition_cautions(fit: Fit) -> Iterator[Notice]:
    if abrupt_moves(fit.spec, fit.sample, fit.parameters).any():
        yield Notice(
            code="abrupt_transitions",
            message="The chance of a change of regime jumps between almost 0 and almost 1, which usually means "
            "that the regimes are too alike, or change too seldom, for it to be estimated. Compare with "
            "constant probabilities.",
        )


def relation_cautions(fit: Fit, names: list[str]) -> Iterator[Notice]:
    """Each series is measured in its own standard deviations, so that units do not matter."""
    rank = fit.spec.relation_count
    if not rank or fit.spec.beta is not None:
        return
    beta = fit.parameters.relations.beta * fit.sample.values.std(axis=0)[:, None]
    bases = [np.linalg.qr(beta[:, first : first + rank]).Q for first in range(0, beta.shape[1], rank)]
    if min(np.linalg.svd(basis[:rank], compute_uv=False)[-1] for basis in bases) < WEAK_NORMALISATION:
        subject = listed([f"'{name}'" for name in names[:rank]])
        yield Notice(
            code="weak_normalisation",
            message=f"β is scaled on {subject}, which the long-run relations barely "
            f"{'involve' if rank == 1 else 'tell apart'}, so its other entries are large and should not be read "
            "as elasticities. The scaling does not affect the forecast. Try other drivers, or fix β.",
        )


def path_cautions(panel: Panel, central: Floats, paths: Floats) -> Iterator[Notice]:
    history, logged = (
        np.vstack([panel.values, panel.later])[:, : central.shape[1]],
        panel.logged[: central.shape[1]],
    )
    beyond = (central > RUNAWAY_FACTOR * np.nanmax(history, axis=0)) | (
        central < np.nanmin(history, axis=0) / RUNAWAY_FACTOR
    )
    # A deferral may rightly leave a period with next to nothing.
    beyond[panel.collections.moved[len(panel.periods) :][: len(central)] != 0, 0] = False
    if max(paths.max(), -paths.min(), np.abs(central).max()) >= CEILING:
        yield Notice(
            code="overflow",
            message="Some forecast paths grew without limit and were cut off. Do not use this forecast: "
            "try fewer lags or regimes, or a linear model.",
        )
    elif (beyond & logged).any():
        yield Notice(
            code="runaway",
            message="The central forecast runs far outside anything in the data. Do not use it unchecked: "
            "try a shorter horizon, fewer lags or a linear model.",
        )


def member_cautions(fitted: Fitted) -> Iterator[Notice]:
    for member in fitted.members:
        if member.explosive:
            subject = "The estimated model" if member is fitted else f"The member {member.choice.name}"
            yield Notice(
                code="explosive",
                message=f"{subject} is explosive: shocks grow instead of fading, so its later "
                "forecasts and ranges are unreliable. Try fewer lags or regimes, or another family.",
            )
    if (
        fitted.left_out
        and fitted.regimes == 1
        and len(fitted.window.removed) >= 2 * SHORT_YEARS * fitted.window.per_year
    ):
        kept = listed([member.choice.name for member in fitted.members])
        yield Notice(
            code="no_switching_member",
            message=f"These data support no stable switching model, so there are no regimes to show. The "
            f"forecast rests on {kept}.",
        )


def origin_cautions(panel: Panel, fit: Fit) -> Iterator[Notice]:
    errors = np.einsum("tj,jte->te", fit.predicted, fit.residuals)
    spread = 1.4826 * np.median(np.abs(errors - np.median(errors, axis=0)), axis=0)
    extreme = np.flatnonzero(np.abs(errors[-1]) > EXTREME_SURPRISE * spread)
    if extreme.size:
        names = listed([f"'{panel.names[column]}'" for column in extreme])
        yield Notice(
            code="extreme_last_period",
            message=f"{period_name(format_period(panel.periods[-1]))} is far from what the model expected "
            f"for {names}, and the forecast starts from it. Check the figure; if it is a one-off or "
            f"incomplete, add a pulse event for it or end the sample a {panel.frequency.unit} earlier.",
        )


def request_cautions(request: ForecastRequest, panel: Panel, fitted: Fitted) -> Iterator[Notice]:
    if panel.frequency is Frequency.QUARTERLY and request.fiscal_year_start % 3 != 1:
        yield Notice(
            code="split_quarter",
            message=f"A fiscal year from {fiscal_year_span(request.fiscal_year_start)} splits a quarter. "
            "Each quarter is counted in the year that holds its last month.",
        )
    if len(panel.periods) < SHORT_YEARS * panel.frequency.per_year and not fitted.estimates:
        yield Notice(
            code="short_history",
            message=f"With only {counted(len(panel.periods), panel.frequency.unit)} of history, growth and the seasons "
            "are largely assumed, and the ranges are rough. Add earlier data if there are any.",
        )
    if fitted.central.shape[1] < len(panel.series):
        yield Notice(
            code="drivers_unused",
            message=f"{request.model.name} models the target alone, so the drivers play no part.",
        )
    if request.leading and all(one.transitions is not Transitions.LEADING for one in request.model.parts):
        yield Notice(
            code="leading_unused",
            message="The model's transition probabilities do not follow the leading series, so it plays no part.",
        )


def band_cautions(request: ForecastRequest, usable_replications: int) -> Iterator[Notice]:
    if usable_replications < 0.8 * request.replications:
        yield Notice(
            code="few_replications",
            message=f"Too few bootstrap fits could be used ({usable_replications} of {request.replications}), so "
            f"the impulse responses' bands are {'unreliable' if usable_replications else 'left out'}.",
        )
