"""What each ingredient adds to the recommended forecast: its 12-month MAPE and coverage with one thing changed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.common import UK_WINDOWS, one_blas_thread, print_table
from benchmarks.recommended import SIMULATED_WINDOW, simulated_frames, uk_frame
from dutycast.data.inputs import RegressionRequest
from dutycast.data.preparation import align
from dutycast.data.window import Task
from dutycast.engine.threads import one_thread
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for, resolve_model
from dutycast.models.recommended.members import RECIPE, recommend
from dutycast.series import Series

RECIPES = {
    "As recommended": RECIPE,
    "No shrinkage of regimes": replace(RECIPE, shrinkage=0.0),
    "No shrinkage of lags": replace(RECIPE, lag_shrinkage=0.0),
    "No persistence prior": replace(RECIPE, persistence=0.0),
    "Johansen's beta, unweighted": replace(RECIPE, weighted_beta=False),
    "No switching": replace(RECIPE, switching=False),
    "Every member drifts": replace(RECIPE, driftless=False),
    "No member in differences": replace(RECIPE, differences=False),
    "No flat level": replace(RECIPE, flat=False),
    "Equal weights": replace(RECIPE, sharpness=0.0),
    "No widening for the estimates": replace(RECIPE, widen_for_estimates=False),
    "No widening for past errors": replace(RECIPE, widen_for_errors=False),
    "With Student-t errors": replace(RECIPE, student=True),
}
_SHRUNK = {"family": "MS-VECM", "lags": 1, "rank": 1, "shrinkage": 32, "persistence": 10}
MODELS = {
    "VECM(4)": {"family": "VECM", "lags": 4, "rank": 1},
    "Shrunk MS-VECM(1) alone": _SHRUNK,
    "… with transitions that follow the equilibrium error": _SHRUNK | {"transitions": "equilibrium"},
    "… with each regime's own beta": _SHRUNK | {"switching_beta": True},
    "… with parameter uncertainty": _SHRUNK | {"parameter_uncertainty": True},
}
DRAWS = 1000


def windows(frame: pd.DataFrame, length: int, step: int) -> Iterator[tuple[pd.DataFrame, float]]:
    for stop in range(length, len(frame) - 11, step):
        yield frame.iloc[stop - length : stop], frame.iloc[stop : stop + 12, 0].sum()


def outcomes(window: pd.DataFrame, total: float) -> list[tuple[float, bool]]:
    data = {name: Series(name, window[name].astype(float)) for name in window}
    panel = align(RegressionRequest().with_columns(list(data)), data)
    task, choice = Task(panel, 12, DRAWS, 40), ModelChoice(family="recommended")
    fits = [recommend(choice, task, np.random.default_rng(0), recipe) for recipe in RECIPES.values()]
    fits += [
        model_for(resolve_model(ModelChoice(**model), 3)).fit(task, np.random.default_rng(0))
        for model in MODELS.values()
    ]
    found = []
    for central, paths in ((one.central, one.paths) for one in fits):
        low, high = np.quantile(paths[..., 0].sum(axis=1), [0.05, 0.95])
        found.append((abs(central[:, 0].sum() / total - 1), low <= total <= high))
    return found


def main() -> None:
    one_blas_thread()
    samples = {f"`{name}`": windows(uk_frame(name), length, 2) for name, length in UK_WINDOWS.items()}
    samples["Simulated"] = (
        each for frame in simulated_frames(20) for each in windows(frame, SIMULATED_WINDOW, 24)
    )
    columns = []
    for sample in samples.values():
        with one_thread():
            errors, covered = np.mean([outcomes(*each) for each in sample], axis=0).T
        ratios = errors / errors[len(RECIPES)]
        columns.append([f"{ratio:.3g}, {share:.0%}" for ratio, share in zip(ratios, covered, strict=True)])
    print_table(["Forecast", *samples], zip([*RECIPES, *MODELS], *columns, strict=True))


if __name__ == "__main__":
    main()
