"""The recommended forecast against VECM(4) on the paper's simulated process, where a regression is the truth."""

import numpy as np
import pandas as pd

import dutycast
from benchmarks.common import one_blas_thread, print_table
from dutycast.engine.experiments.table3 import simulate_table3

SERIES, WINDOW = 1000, 300
MODELS = {"Recommended": {"family": "recommended"}, "VECM(4)": {"family": "VECM", "lags": 4, "rank": 1}}


def outcome(frame: pd.DataFrame, model: dict[str, object]) -> tuple[float, bool]:
    """The absolute error in the next fiscal year's total, as a share of it, and whether the 90% range held it."""
    result = dutycast.run("forecast", frame[:WINDOW], model=model, horizon=12, replications=0, draws=1000)
    year, actual = result.fiscal_years[-1], frame["duty"][WINDOW:].sum()
    return abs(year.central / actual - 1), year.quantiles["0.05"] <= actual <= year.quantiles["0.95"]


def main() -> None:
    one_blas_thread()
    periods, found = pd.period_range("1986-07", periods=WINDOW + 12, freq="M"), []
    for rng in np.random.default_rng(0).spawn(SERIES):
        values = np.exp(simulate_table3(len(periods), rng)[0])
        frame = pd.DataFrame(values, index=periods, columns=["duty", "prices", "sales"])
        found.append([outcome(frame, model) for model in MODELS.values()])
    errors, held = np.array(found).T
    print_table(
        ["Forecast", "Mean error in the year's total", "90% range holds"],
        [
            [name, f"{own.mean():.1%}", f"{inside.mean():.1%}"]
            for name, own, inside in zip(MODELS, errors, held, strict=True)
        ],
    )
    ratio = errors[0].mean() / errors[1].mean()
    error = (errors[0] - ratio * errors[1]).std(ddof=1) / errors[1].mean() / SERIES**0.5
    print(f"Ratio {ratio:.3f}, with a standard error of {error:.3f}")


if __name__ == "__main__":
    main()
