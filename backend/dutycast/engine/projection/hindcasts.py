"""A model's forecasts of its own sample, each from parameters estimated on earlier periods only."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.paths import fill_expected_path
from dutycast.engine.projection.process import build_process
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.search import Effort


def hindcasts(
    spec: Spec,
    sample: Sample,
    first: int,
    horizon: int,
    refits: int,
    effort: Effort,
    rng: np.random.Generator,
) -> Floats:
    """`[origin, period ahead]` for the target, from samples of `first` periods up to all but the last.

    The model is estimated `refits` times, and filtered forward in between. Its transitions must be constant.
    """
    periods = len(sample.values)
    targets = np.empty((periods - first, horizon))
    for start, stop in pairwise(np.unique(np.linspace(first, periods, refits + 1).astype(int)).tolist()):
        fit = estimate(spec, replace(sample, values=sample.values[:start]), rng, effort)
        later = evaluate(spec, replace(sample, values=sample.values[:stop]), fit.parameters)
        process = build_process(
            spec, fit.parameters, later.sample, start, stop - start + horizon, fit.final_state
        )
        newest_first, filtered = later.sample.values[::-1].copy(), later.filtered[::-1].copy()
        path = np.empty((horizon, process.series))
        for seen in range(start, stop):
            history = newest_first[stop - seen : stop - seen + spec.order]
            offsets = process.offsets[seen - start :]
            fill_expected_path(
                process.lags, offsets, process.transitions, filtered[stop - seen], history, path
            )
            targets[seen - first] = path[:, 0]
    return targets
