"""The one-regime model that a switching model is compared with."""

from dataclasses import replace

from dutycast.engine.design import build_design
from dutycast.engine.fit import Fit, SearchReport
from dutycast.engine.likelihood import assemble_fit
from dutycast.engine.problem import pose


def linear_counterpart(fit: Fit) -> Fit:
    """With the same sample, lags and relations."""
    spec = replace(fit.spec, family=fit.spec.family.linear, regimes=None, switching=None)
    relations = fit.parameters.relations
    design = build_design(spec, fit.sample, relations)
    problem = pose(spec, design)
    parameters = problem.parameters(problem.pooled_point(), relations)
    return assemble_fit(spec, fit.sample, design, parameters, SearchReport())
