"""Kim and Nelson's example."""

import numpy as np

from dutycast.engine.factor.model import FactorParameters, FactorSpec
from tests.reference import reference_results, reference_table

KIM_NELSON = FactorSpec((0, 0, 0, 2), 2, 2, switching_variance=False)


def kim_nelson_growth():
    levels = reference_table("reference/kim_nelson_msdfm/coincident.csv").to_numpy()[:, :4]
    growth = 100 * np.diff(np.log(levels), axis=0)
    return growth - growth.mean(axis=0)


def kim_nelson_case(name):
    """The published results and their parameters, with the recession as the second regime."""
    case = reference_results("kim_nelson_msdfm")[name]
    given, loadings = case["params"], np.zeros((4, 3))
    loadings[:, 0], loadings[3, 1:] = given["loadings"], given["employment_loadings_lag1_lag2"]
    return case, FactorParameters(
        intercept=np.array(given["intercept_recession_expansion"][::-1]),
        variance=np.ones(2),
        staying=np.array([given["p_stay_expansion"], given["p_stay_recession"]]),
        factor_ar=np.array(given["phi"]),
        loadings=loadings,
        own_ar=np.array(given["psi"]),
        own_variance=np.array(given["idiosyncratic_sd"]) ** 2,
    )
