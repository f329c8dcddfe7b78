"""The recommended forecast against VECM(4) and the flat level, through the product's own backtest."""

import numpy as np
import pandas as pd

import dutycast
from benchmarks.common import UK_WINDOWS, print_table, uk_path
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.periods import format_period

MODELS = [
    {"family": "VECM", "lags": 4, "label": "benchmark"},
    {"family": "flat", "label": "flat"},
    {"family": "recommended", "label": "ours"},
]
HEADER = ["Data", "Origins", "MAPE at a year", "÷ VECM(4)'s", "At 1 quarter", "At 2", "CRPS ÷ VECM(4)'s"]
HEADER += ["Mean MAPE ÷ flat level's", "90% fan covers", "VECM(4)'s covers"]
SIMULATED_SERIES, SIMULATED_WINDOW = 60, 300


def uk_frame(name: str) -> pd.DataFrame:
    frame = pd.read_csv(uk_path(name), index_col=0, parse_dates=True)
    return frame.set_axis(pd.DatetimeIndex(frame.index).to_period("M"))


def by_quarter(frame: pd.DataFrame) -> pd.DataFrame:
    quarters = frame.groupby(frame.index.asfreq("Q"))
    return quarters.sum()[quarters.size() == 3]


def simulated_frames(count: int) -> list[pd.DataFrame]:
    periods = pd.period_range("1986-07", periods=444, freq="M")
    return [
        pd.DataFrame(np.exp(simulate_table3(444, rng)[0]), index=periods, columns=["duty", "prices", "sales"])
        for rng in np.random.default_rng(0).spawn(count)
    ]


def scores(frame: pd.DataFrame, window: int) -> list[float]:
    """From every origin that has a full window behind it and a full year after it."""
    per_year = 12 if frame.index.freqstr == "M" else 4
    test = {"start": format_period(frame.index[window - 1]), "end": format_period(frame.index[-1 - per_year])}
    race = dutycast.run("backtest", frame, window=window, test=test, models=MODELS, episodes=[])
    base, flat, ours = (
        [loss for loss in race.losses if loss.model == model["label"] and loss.sample == "test"]
        for model in MODELS
    )
    return [
        ours[-1].origins,
        ours[-1].mape,
        *(ours[quarter].mape / base[quarter].mape for quarter in (-1, 0, 1)),
        ours[-1].crps / base[-1].crps,
        sum(loss.mape for loss in ours) / sum(loss.mape for loss in flat),
        ours[-1].coverage_90,
        base[-1].coverage_90,
    ]


def row(label: str, figures: list[float]) -> list[str]:
    origins, mape, *ratios, covered, base_covered = figures
    shares = [f"{covered:.1%}", f"{base_covered:.1%}"]
    return [label, f"{origins:.0f}", f"{mape:.1f}", *(f"{ratio:.3f}" for ratio in ratios), *shares]


def main() -> None:
    rows = [
        row(f"`{name}`, window {window}", scores(uk_frame(name), window))
        for name, window in UK_WINDOWS.items()
    ]
    for name, window in UK_WINDOWS.items():
        rows.append(row(f"`{name}` by quarter", scores(by_quarter(uk_frame(name)), window // 3)))
    print_table(HEADER, rows)
    simulated = np.array([scores(frame, SIMULATED_WINDOW) for frame in simulated_frames(SIMULATED_SERIES)])
    print_table(
        HEADER, [row(f"Mean of {SIMULATED_SERIES} simulated series", simulated.mean(axis=0).tolist())]
    )
    print(
        f"Standard error of that mean ratio at a year: {simulated[:, 2].std(ddof=1) / len(simulated) ** 0.5:.3f}"
    )


if __name__ == "__main__":
    main()
