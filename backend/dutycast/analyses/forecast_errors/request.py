"""What the experiment is asked for, and its check against the data."""

from typing import Annotated, Literal

from pydantic import Field

from dutycast.data.inputs import RegressionRequest
from dutycast.data.preparation import align, with_transforms
from dutycast.data.request import Data
from dutycast.engine.spec import Family, Spec, Transitions
from dutycast.engine.switching.design import minimum_periods
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import format_period
from dutycast.records import Options

# Replications times origins: five times the paper's.
MOST_FITS = 200_000
_PAPER_PERIODS, _PAPER_ORIGINS, _PAPER_HORIZON = 200, 40, 8
_FEWEST_ORIGINS = 24
_NEED_SERIES = ("model", "start", "end", "exogenous", "events", "leading")

Level = Annotated[float, Field(ge=-1000, le=1000)]
Deviation = Annotated[float, Field(ge=0.001, le=1000)]


class ErrorDesign(Options):
    """A two-regime autoregression of order 1. The defaults are Bessec and Bouabdallah's first design."""

    form: Literal["MSI", "MSIH", "MSM", "MSMH"] = Field(
        default="MSI", description="The intercept (I) or the mean (M) switches, and with H the variance too."
    )
    levels: list[Level] = Field(
        default=[1.0, -1.0], min_length=2, max_length=2, description="Each regime's intercept or mean."
    )
    sigma: list[Deviation] | None = Field(
        default=None,
        min_length=1,
        max_length=2,
        description="The shocks' standard deviation: [0.3], or one for each regime with H, [0.3, 0.5].",
    )
    p11: float = Field(default=0.95, ge=0.01, le=0.995, description="The chance of staying in regime 1.")
    p22: float = Field(default=0.70, ge=0.01, le=0.995, description="The chance of staying in regime 2.")
    alpha: float = Field(default=0.2, gt=-1, lt=1, description="The weight of a series' own lag.")
    variables: int = Field(default=1, ge=1, le=4, description="Above 1, a vector autoregression.")
    spillover: float = Field(default=0.1, gt=-1, lt=1, description="The weight of each other series' lag.")
    correlation: float = Field(default=0.3, ge=0, le=0.99, description="Between the series' shocks.")

    @property
    def name(self) -> str:
        return f"{self.form}(2)-{'AR' if self.variables == 1 else 'VAR'}(1)"


class ForecastErrorsRequest(RegressionRequest):
    model: ModelChoice | None = Field(
        default=None, description="With series, the switching model to fit: MS-VECM, or MS-dAR for one."
    )
    design: ErrorDesign | None = Field(default=None, description="With no series, the model to simulate.")
    replications: int = Field(default=1000, ge=2, le=5000)
    horizon: int | None = Field(default=None, ge=1, le=60, description="8, or 12 for monthly series.")
    origins: int | None = Field(
        default=None,
        ge=1,
        le=120,
        description="The last periods of each sample, forecast from rolling origins. 40, or 24 with series.",
    )
    periods: int | None = Field(
        default=None,
        ge=20,
        le=2000,
        description="The length of each simulated sample. 200, or the series' length plus `origins`.",
    )

    @property
    def origin_range(self) -> range:
        """Each origin, as the number of periods seen."""
        assert self.periods, "the request is not resolved"
        assert self.origins, "the request is not resolved"
        return range(self.periods - self.origins, self.periods)


def resolve(request: ForecastErrorsRequest, data: Data) -> ForecastErrorsRequest:
    request = _with_series(request, data) if request.series else _with_design(request)
    assert request.horizon
    origins = len(request.origin_range)
    if origins < request.horizon:
        raise InputError(
            "too_few_origins",
            f"With {origins} origins no forecast {request.horizon} periods ahead has an outcome.",
            "Use at least as many origins as periods ahead.",
            field="origins",
        )
    if (fits := request.replications * origins) > MOST_FITS:
        raise InputError(
            "too_much_work",
            f"These replications and origins make {fits:,} fits, and the limit is {MOST_FITS:,}.",
            "Use fewer replications or origins.",
            field="replications",
        )
    return request


def require_first_sample(request: ForecastErrorsRequest, needed: int) -> None:
    first = request.origin_range.start
    if first < needed:
        raise InputError(
            "too_few_periods",
            f"The model needs {needed} periods before the first origin, and these settings leave {max(first, 0)}.",
            "Simulate more periods, or use fewer origins.",
            field="periods",
        )


def _with_design(request: ForecastErrorsRequest) -> ForecastErrorsRequest:
    for field in _NEED_SERIES:
        if getattr(request, field):
            raise InputError(
                "no_series",
                f"'{field}' needs series, and none is chosen.",
                f"Choose a target, or leave '{field}' out to simulate a design.",
                field=field,
            )
    design = request.design or ErrorDesign()
    deviations = 2 if design.form.endswith("H") else 1
    sigma = design.sigma or [0.3, 0.5][:deviations]
    if len(sigma) != deviations:
        raise InputError(
            "bad_design",
            f"In an {design.form} design the variance {'switches' if deviations == 2 else 'does not switch'}.",
            f"Give {'one standard deviation for each regime' if deviations == 2 else 'one standard deviation'}.",
            field="design.sigma",
        )
    others = design.variables - 1
    if (
        others
        and max(abs(design.alpha + others * design.spillover), abs(design.alpha - design.spillover)) >= 1
    ):
        raise InputError(
            "bad_design",
            "With these weights on the lags the series have no stable mean.",
            "Move alpha or the spillover toward zero.",
            field="design.spillover",
        )
    horizon = request.horizon or _PAPER_HORIZON
    request = request.model_copy(
        update={
            "design": design.model_copy(update={"sigma": sigma}),
            "horizon": horizon,
            "origins": request.origins or max(_PAPER_ORIGINS, horizon),
            "periods": request.periods or _PAPER_PERIODS,
        }
    )
    require_first_sample(request, minimum_periods(Spec(Family.MS_VAR), design.variables))
    return request


def _with_series(request: ForecastErrorsRequest, data: Data) -> ForecastErrorsRequest:
    if request.design:
        raise InputError(
            "design_with_series",
            "A design and series are both given, but only one can be simulated.",
            "Leave out the design to use the model fitted to the series, or leave out the series.",
            field="design",
        )
    panel = align(request, data)
    model = _switching_model(request.model or ModelChoice(), len(panel.names))
    if model.criterion:
        model = model.model_copy(update={"max_lags": model.most_lags(panel.frequency)})
    model_for(model).check(panel)
    horizon = request.horizon or max(_PAPER_HORIZON, panel.frequency.per_year)
    origins = request.origins or max(_FEWEST_ORIGINS, 2 * horizon)
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(panel.periods[-1]),
            "series": with_transforms(request, panel),
            "events": request.resolved_events(),
            "model": model,
            "horizon": horizon,
            "origins": origins,
            "periods": request.periods or min(len(panel.periods) + origins, 2000),
        }
    )


def _switching_model(model: ModelChoice, series_count: int) -> ModelChoice:
    family = model.family or (Family.MS_VECM if series_count > 1 else Family.MS_DAR)
    model = resolve_model(model.model_copy(update={"family": family}), series_count).with_lag_rule()
    if not model.switching:
        raise InputError(
            "bad_model",
            f"'{model.name}' is not a single model with two or more regimes, so its error has no such parts.",
            "Choose a switching family, such as MS-VECM.",
            field="model.family",
        )
    if model.transitions is not Transitions.CONSTANT:
        raise InputError(
            "bad_model",
            "Where transition probabilities move, future regimes and shocks are not separate sources of error.",
            "Keep the probabilities constant.",
            field="model.transitions",
        )
    return model
