"""The system to simulate, from a design or from the fit to the user's series."""

from dataclasses import asdict

import numpy as np

from dutycast.analyses.equilibrium.fits import markov_fits
from dutycast.analyses.equilibrium.relation import relate
from dutycast.analyses.equilibrium.result import Conclusion
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest
from dutycast.analyses.equilibrium_power.result import SimulatedProcess, SimulatedRegime
from dutycast.data.request import Data
from dutycast.engine.equilibrium.cointegration import clear_drifts
from dutycast.engine.equilibrium.experiments import System, calibrated_system, paper_system
from dutycast.engine.equilibrium.models import half_life, stationarity_radius
from dutycast.errors import EstimationError
from dutycast.records import Json

# The most that the error's mean square may be expected to grow over a sample, in logs.
_MOST_GROWTH = 20.0


def set_up(request: EquilibriumPowerRequest, data: Data) -> Json:
    """The system, with what else the study needs to know of the data."""
    if request.design:
        system = paper_system(**request.design.model_dump())
        return {
            "system": _stored(system),
            "drifts": [0.0, 0.0],
            "unit": "period",
            "warnings": [],
            "simulated": True,
        }
    related = relate(request, data)
    # The same stream as an equilibrium test's fits, so that this is the fit that it shows.
    rng = np.random.default_rng(request.seed).spawn(4)[-1]
    fits = markov_fits("autoregression", related.equations["autoregression"], False, rng)
    fit = fits.get(request.calibration == "unit_root")
    system_fitted = None if fit is None else calibrated_system(related.levels, related.errors, fit)
    if (
        system_fitted is None
        or system_fitted.periods * np.log(max(_radius(system_fitted), 1.0)) > _MOST_GROWTH
    ):
        raise EstimationError(
            "cannot_calibrate",
            f"The switching model of these series {'has no sound fit' if fit is None else 'is explosive'}, so it "
            "cannot be simulated.",
            "Try the other calibration, or a design with as many periods as the sample.",
            field="calibration",
        )
    return {
        "system": _stored(system_fitted),
        "drifts": clear_drifts(related.levels).tolist(),
        "unit": related.panel.frequency.unit,
        "warnings": [one.model_dump() for one in (*related.panel.notices, *related.window.notices)],
        "simulated": related.panel.simulated,
    }


def _stored(system: System) -> Json:
    return {name: np.asarray(value).tolist() for name, value in asdict(system).items()}


def system_from(stored: Json) -> System:
    fields: Json = {
        name: np.array(value) if isinstance(value, list) else value for name, value in stored.items()
    }
    return System(**fields)


def _radius(system: System) -> float:
    first, second = system.stay
    return stationarity_radius(
        system.coefficients[:, 1:], np.array([[first, 1 - first], [1 - second, second]])
    )


def _truth(system: System) -> Conclusion:
    first, second = system.coefficients[:, 1:].sum(axis=1)
    if min(first, second) > 1 - 1e-9:
        return "none"
    return "linear" if first == second else "switching"


def describe(system: System, setting: Json) -> SimulatedProcess:
    shares = (1 - system.stay[::-1]) / (2 - system.stay.sum())
    return SimulatedProcess(
        truth=_truth(system),
        periods=system.periods,
        unit=setting["unit"],
        series=len(system.loadings),
        regimes=[
            SimulatedRegime(
                intercept=system.coefficients[regime, 0],
                lags=system.coefficients[regime, 1:].tolist(),
                standard_deviation=system.deviations[regime],
                stay=system.stay[regime],
                share=shares[regime],
                half_life=half_life(system.coefficients[regime, 1:]),
            )
            for regime in range(2)
        ],
        stationarity_radius=_radius(system),
    )
