"""The simulated data and the requests that `make` gives a release. Its folder keeps its own copy of both."""

import numpy as np
import pandas as pd

DUTY, PRICES, SALES, RATE, APPROVALS = (
    f"simulated_{name}" for name in ("duty", "prices", "sales", "rate", "approvals")
)


def simulated_files():
    """Duty that follows prices times sales, with seasons and two regimes, from 2011 to September 2023."""
    count, rng = 153, np.random.default_rng(3)
    turbulent = np.isin(np.arange(count), np.r_[22:38, 66:80, 108:124])
    logs, change = np.zeros((count, 3)), np.zeros(3)
    for t in range(1, count):
        gap = logs[t - 1] @ [1, -1, -1]
        speed, drift, scale = (0.6, -0.004, 3) if turbulent[t] else (0.25, 0.004, 1)
        shocks = scale * rng.normal(0, [0.02, 0.004, 0.015])
        change = drift + gap * np.array([-speed, 0, 0.05]) + [-0.1, 0.4, -0.1] * change + shocks
        logs[t] = logs[t - 1] + change
    seasons = np.outer(np.sin(np.arange(count) * np.pi / 6), [0.09, 0, 0.07])
    months = pd.period_range("2011-01", periods=count, freq="M", name="period")
    frame = pd.DataFrame([400, 100, 8000] * np.exp(logs + seasons), months, [DUTY, PRICES, SALES])
    frame[RATE] = 4 + rng.normal(0, 0.1, count).cumsum()
    frame[APPROVALS] = 3000 * np.exp(rng.normal(0, 0.05, count) - 0.1 * np.roll(turbulent, -1))
    # Duty as first published, for revisions.
    frame[f"{DUTY}_early"] = frame[DUTY].loc[:"2023-03"] * np.r_[np.ones(145), 0.97, 0.97]

    ragged = frame.copy()
    ragged.loc["2023-07":, DUTY] = ragged.loc["2023-09":, SALES] = np.nan
    ahead = frame.copy()
    ahead.loc["2023-08":, [PRICES, SALES]] = np.nan
    quarters = frame[[DUTY, PRICES, SALES]].groupby(months.asfreq("Q"))
    quarterly = quarters.agg({DUTY: "sum", PRICES: "mean", SALES: "sum"})
    frames = {"monthly": frame, "drivers-ahead": ragged, "target-ahead": ahead, "quarterly": quarterly}
    return {f"simulated-{name}.csv": each.round(2).to_csv() for name, each in frames.items()}


def named(*names, **options):
    return [{"name": name, **options} for name in names]


def model(family, lags=1, **options):
    return {"family": family, "lags": lags, **options}


THREE, ONE = named(DUTY, PRICES, SALES), named(DUTY)
SMALL = {"series": THREE, "horizon": 9, "draws": 200, "replications": 0, "response_horizon": 4, "seed": 7}
FAMILIES = ("VECM", "VAR", "dVAR", "dAR", "MS-VECM", "MS-VAR", "MS-dVAR", "MS-dAR", "MSAI-VECM")
FLAT, LAST_YEAR, RECOMMENDED = {"family": "flat"}, {"family": "last-year"}, {"family": "recommended"}
VECM, MS_VECM = model("VECM"), model("MS-VECM")
MIX = {
    "family": "combination",
    "members": [MS_VECM, model("dAR", 2), FLAT, LAST_YEAR],
    "weights": [4, 3, 2, 1],
}
PLAIN_MIX = {"family": "combination", "members": [FLAT, LAST_YEAR]}
UNCERTAIN_MIX = {
    "family": "combination",
    "members": [{"family": "dVAR", "max_lags": 2}, model("VECM", parameter_uncertainty=True), FLAT],
}
EVENTS = [
    {"name": "Rush", "kind": "brought_forward", "period": "2016-03", "series": [DUTY, SALES]},
    {"name": "Higher rate", "kind": "step", "period": "2019-07", "size": 4},
    {"name": "Amnesty", "kind": "pulse", "period": "2023-12", "size": -10},
]
EXOGENOUS = [{"name": RATE, "difference": True, "future": {"2023-11": 5.0, "2024-02": 5.5}}]
LEADING = [{"name": APPROVALS, "transform": "log"}]
SLUMP = {
    "name": "Slump",
    "assumptions": [
        {"series": PRICES, "measure": "growth", "fiscal_years": {"2023-24": 3}},
        {"series": SALES, "measure": "off_baseline", "periods": {"2023-12": -5, "2024-03": -8}},
    ],
}
HELD = {"name": "Turbulence", "regimes": [{"regime": 2, "start": "2023-10", "end": "2024-01"}]}
STATED = {"name": "Stated duty", "paths": {DUTY: {"2023-11": 650}}}
BUDGET = {
    "adjustments": [
        {"name": "Threshold", "kind": "policy", "amount": -120, "start": "2024-01"},
        {"name": "Caution", "kind": "judgement", "percent": -2, "start": "2023-11", "end": "2024-04"},
    ],
    "budget": {"2023-24": 8400},
}
SCENARIOS = {"scenarios": [SLUMP, STATED], **BUDGET}
WITH_REGIMES = {"scenarios": [SLUMP, STATED, HELD, {**SLUMP, **HELD, "name": "Both"}], **BUDGET}
RACE = {
    "series": THREE,
    "window": 110,
    "horizons": [1, 3],
    "test": {"start": "2022-09", "end": "2023-06"},
    "draws": 100,
    "seed": 7,
}
CHOOSING = {"validation": {"start": "2021-09", "end": "2022-06"}, "cv_horizon": 3}


def forecast(choice, data="monthly", **more):
    return {"kind": "forecast", "data": data, "request": {**SMALL, "model": choice, **more}}


def backtest(models, data="monthly", **more):
    return {"kind": "backtest", "data": data, "request": {**RACE, "models": models, **more}}


def revision(choice, later=None, data="monthly", **both):
    """With revised history, new data and new adjustments. `later` also changes the settings."""
    shared = {**SMALL, "model": choice, "horizon": 15, **both}
    early = [{"name": f"{DUTY}_early"}, *shared["series"][1:]]
    request = {
        "earlier": {"request": {**shared, "series": early, "end": "2023-03"}},
        "later": {"request": {**shared, **BUDGET, **(later or {})}},
        "renamed": {f"{DUTY}_early": DUTY},
    }
    return {"kind": "revision", "data": data, "request": request}


# A search that is slow to settle can take more starts on another processor, and so give its fan other random
# numbers. Try a new case under another OPENBLAS_CORETYPE, such as Nehalem, before keeping it.
# Every case that involves the recommended forecast says so in its name, by which the tests can exempt it.
FORECASTS = {
    **{family: forecast(model(family)) for family in FAMILIES},
    "flat": forecast(FLAT),
    "last-year": forecast(LAST_YEAR),
    "flat-quarterly": forecast(FLAT, "quarterly", horizon=3),
    "last-year-quarterly": forecast(LAST_YEAR, "quarterly", horizon=7),
    "sic-lags-trace-rank": forecast(model("MS-VECM", "sic", max_lags=2, rank="trace")),
    "aic-lags": forecast(model("VECM", "aic", deterministic="restricted_trend"), horizon=None),
    "unset-family-and-lags": forecast({"max_lags": 2}, series=ONE),
    "fixed-beta": forecast(model("VECM", 2, beta=[[1], [-1], [-1]]), fiscal_year_start=4),
    "auto-priors": forecast(model("MS-VECM", 2, shrinkage="auto", lag_shrinkage="auto", persistence="auto")),
    "response-bands": forecast(MS_VECM, replications=12),
    "parameter-uncertainty": forecast(
        model("MS-VECM", parameter_uncertainty=True), replications=20, scenarios=[SLUMP]
    ),
    "student": forecast(model("MS-VECM", errors="student"), scenarios=[SLUMP]),
    "equilibrium-transitions": forecast(model("MS-VECM", transitions="equilibrium"), scenarios=[SLUMP]),
    "leading-transitions": forecast(model("MS-VECM", transitions="leading"), leading=LEADING),
    "switching-mean": forecast(model("MS-dAR", switching_mean=True), series=ONE),
    "switching-beta": forecast(model("MS-VECM", switching_beta=True, shrinkage=30)),
    "seasonal-dummies": forecast(VECM, series=named(DUTY, PRICES, SALES, seasonal="dummies")),
    "flat-seasonal-dummies": forecast(FLAT, series=named(DUTY, seasonal="dummies")),
    "no-transform": forecast(MIX, series=named(DUTY, PRICES, SALES, transform="none")),
    "events": forecast(model("VECM", "sic", max_lags=3), events=EVENTS),
    "events-combination": forecast(MIX, events=EVENTS),
    "exogenous": forecast(MS_VECM, exogenous=EXOGENOUS),
    "newer-drivers": forecast(MS_VECM, "drivers-ahead", horizon=12),
    "newer-drivers-combination": forecast(MIX, "drivers-ahead", horizon=12, scenarios=[SLUMP]),
    "newer-target-combination": forecast(MIX, "target-ahead", horizon=11),
    "newer-target-flat": forecast(FLAT, "target-ahead", horizon=11),
    "scenarios-linear": forecast(VECM, **SCENARIOS),
    "scenarios-switching": forecast(MS_VECM, **WITH_REGIMES),
    "scenarios-dAR": forecast(model("dAR"), **SCENARIOS),
    "scenarios-flat": forecast(FLAT, **SCENARIOS),
    "scenarios-combination": forecast(MIX, **WITH_REGIMES),
    "combination": forecast(MIX, replications=10),
    "combination-of-plain-rules": forecast(PLAIN_MIX),
    "combination-with-uncertainty": forecast(UNCERTAIN_MIX, replications=20),
    "recommended": forecast({}, replications=10),
    "recommended-one-series": forecast(RECOMMENDED, series=ONE),
    "recommended-quarterly": forecast(RECOMMENDED, "quarterly", horizon=3),
    "recommended-short-sample": forecast(RECOMMENDED, start="2020-09"),
    "recommended-dummies": forecast(RECOMMENDED, series=named(DUTY, PRICES, SALES, seasonal="dummies")),
    "recommended-events-exogenous": forecast(RECOMMENDED, events=EVENTS, exogenous=EXOGENOUS),
    "recommended-newer-drivers": forecast(RECOMMENDED, "drivers-ahead", horizon=12),
    "recommended-scenarios": forecast(RECOMMENDED, **WITH_REGIMES),
}
BACKTESTS = {
    # More origins than one part holds, so that both warm and cold starts follow a first window.
    "fixed-lags": backtest(
        [model("VECM", 2), MS_VECM, model("MS-dAR")],
        test={"start": "2021-12", "end": "2023-06"},
        episodes=[{"name": "Late", "start": "2023-01", "end": "2023-06"}],
    ),
    "cross-validated-lags": backtest(
        [{"family": "VECM", "max_lags": 3}, {"family": "MS-dVAR", "max_lags": 2}], **CHOOSING
    ),
    "sic-lags": backtest(
        [model("VECM", "sic", max_lags=3, rank="trace"), model("MS-dAR", "sic", max_lags=2)]
    ),
    "plain-rules": backtest([FLAT, LAST_YEAR], expanding=True),
    "combination": backtest(
        [MIX, {**UNCERTAIN_MIX, "label": "Uncertain"}, MS_VECM], test={"start": "2022-09", "end": "2023-04"}
    ),
    "options": backtest(
        [
            model("MS-VECM", errors="student", label="Student"),
            model("MS-dAR", transitions="leading", label="Leading"),
            model("MS-dAR", shrinkage="auto", label="Shrunk"),
            model("MS-dAR", parameter_uncertainty=True, label="Uncertain"),
            FLAT,
        ],
        test={"start": "2023-04", "end": "2023-06"},
        events=EVENTS[:2],
        exogenous=[{"name": RATE, "difference": True}],
        leading=LEADING,
    ),
    "papers-combinations": backtest(
        [model("VECM", 4), {"family": "dVAR", "max_lags": 2}, MS_VECM, model("MS-dAR"), FLAT],
        combinations=True,
        horizons=[3, 12],
        window=96,
        validation={"start": "2019-01", "end": "2021-06"},
        test={"start": "2022-01", "end": "2022-09"},
    ),
    "papers-race-quarterly": backtest(
        [], "quarterly", series=ONE, window=36, horizons=[], test={"start": "2021-Q4", "end": "2022-Q3"}
    ),
    "recommended": backtest([RECOMMENDED, VECM], test={"start": "2023-03", "end": "2023-06"}),
}
REVISIONS = {
    "MS-VECM": revision(MS_VECM),
    "flat": revision(FLAT),
    "last-year": revision(LAST_YEAR),
    "combination": revision(MIX),
    "settings": revision(
        model("VECM", "sic", max_lags=3),
        {"model": model("dVAR", 2)},
        "drivers-ahead",
        events=[{**EVENTS[0], "series": [SALES]}, *EVENTS[1:]],
        exogenous=[{"name": RATE, "difference": True}],
    ),
    "recommended": revision(RECOMMENDED),
}
PINNED = {
    f"{case['kind']}-{name}": case
    for cases in (FORECASTS, BACKTESTS, REVISIONS)
    for name, case in cases.items()
}

OUTLOOK = {**SMALL, "horizon": 15, **WITH_REGIMES}
# With the revision that the outlook makes, these hold every kind.
STORED_RUNS = [
    ("indicator", {"series": named(DUTY, PRICES, SALES), "starts": 2, "start": "2015-01"}),
    ("forecast", {**SMALL, "model": MS_VECM, "events": EVENTS, "exogenous": EXOGENOUS, "replications": 10}),
    ("forecast", {**SMALL, "model": MIX, **SCENARIOS}),
    ("forecast", {**SMALL, "model": FLAT, "series": named(f"{DUTY}_by_quarter"), "horizon": 3}),
    ("diagnostics", {"series": THREE, "max_lags": 2}),
    (
        "backtest",
        {**RACE, **CHOOSING, "models": [{"family": "VECM", "max_lags": 2}, MS_VECM, PLAIN_MIX, FLAT]},
    ),
    ("equilibrium", {"series": THREE, "lags": 1, "draws": 99, "replications": 39}),
    ("equilibrium-power", {"design": {"periods": 60}, "replications": 20, "hansen_replications": 2}),
    ("forecast-errors", {"replications": 3, "horizon": 2, "origins": 3, "periods": 80}),
    ("unsmoothing", {"series": named(PRICES), "indicators": named(RATE), "replications": 9}),
]
