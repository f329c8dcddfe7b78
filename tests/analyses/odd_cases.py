"""Seeded odd requests on small odd data. `python -m tests.analyses.odd_cases N` tries N a kind."""

import json
import math
import random
import re
import sys
import time
import traceback

import numpy as np
import pandas as pd

from dutycast.analyses.local import run_locally
from dutycast.analyses.registry import KINDS
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.series import Series

RAN = "ran"
NOT_A_NUMBER = re.compile(r"\b(nan|inf|NaN|Infinity)\b")


def _walk(rng, count):
    return 100 * np.exp(np.cumsum(rng.normal(0.003, 0.03, count)))


def _spliced(values, where, new):
    values[where] = new
    return values


ODDITIES = {
    "tiny": lambda values: values * 1e-40,
    "vanishing": lambda values: values * 1e-200,
    "huge": lambda values: values * 1e45,
    "flat start": lambda values: _spliced(values, slice(2 * len(values) // 3), 100),
    "flat end": lambda values: _spliced(values, slice(len(values) // 2, None), 100),
    "one step": lambda values: 100.0 + (np.arange(len(values)) > len(values) // 2),
    "negative": lambda values: -values,
    "about zero": lambda values: values - np.median(values),
    "zero end": lambda values: _spliced(values, slice(-14, None), 0),
    "wild last": lambda values: _spliced(values, -1, values[-1] * 1e6),
    "collapse": lambda values: _spliced(values, -1, values[-1] * 1e-6),
    "counts": lambda values: np.round(values / 30) + 1,
    "explosive": lambda values: values * np.exp(1.04 ** np.arange(len(values)) / 5),
}


def _data(choose, count):
    rng = np.random.default_rng(choose.getrandbits(32))
    frequency, length = choose.choice("MMQ"), choose.choice([14, 36, 60, 60, 100, 100])
    data, choices = {}, []
    for name in "abc"[:count]:
        oddity = choose.choice([*ODDITIES, *["plain"] * 4 * (count - 1), "plain"])
        values = ODDITIES.get(oddity, np.asarray)(_walk(rng, length))
        periods = pd.period_range("2000-01", periods=length, freq=frequency)
        kept = slice(choose.choice([0, 0, 0, 3]), choose.choice([None, None, None, -2]))
        data[name] = Series(name, pd.Series(values, periods).iloc[kept], title=oddity)
        transform = "log" if values.min() > 0 and choose.random() < 0.6 else "none"
        seasonal = choose.choice(["auto", "auto", "none", "none", "robust", "dummies"])
        choices.append({"name": name, "transform": transform, "seasonal": seasonal})
    return data, choices


def _model(choose, count, *, switching=False):
    linear = choose.choice(["VAR", "dAR", "dVAR", "VECM", "VECM"] if count > 1 else ["VAR", "dAR"])
    if not switching and choose.random() < 0.25:
        return {"family": choose.choice(["recommended", "flat", "last-year", "growth"])}
    if not switching and choose.random() < 0.5:
        return {"family": linear, "lags": choose.choice([1, 2, "aic"]), "max_lags": 2}
    option = [{}, {}, {"errors": "student"}, {"shrinkage": 20}, {"switching": ["covariance"]}]
    return {"family": f"MS-{linear}", "lags": 1, **choose.choice(option)}


def _forecast(choose, series, periods):
    ahead = format_period(periods[-1] + 4)
    assumption = {"series": series[-1]["name"], "measure": "off_baseline", "periods": {ahead: -10}}
    extras = [
        {},
        {"horizon": choose.choice([1, 120])},
        {"scenarios": [{"assumptions": [assumption]}]},
        {"adjustments": [{"percent": 5, "start": ahead}], "fiscal_year_start": 1},
        {"events": [{"kind": choose.choice(["pulse", "step"]), "period": format_period(periods[-3])}]},
    ]
    model, replications = _model(choose, len(series)), choose.choice([0, 12])
    return {
        "series": series,
        "model": model,
        "draws": 100,
        "replications": replications,
        **choose.choice(extras),
    }


def _backtest(choose, series, periods):
    models = [_model(choose, len(series)), {"family": "flat", "label": "Level"}]
    test = {"start": format_period(periods[-choose.choice([6, 9])])}
    return {"series": series, "models": models, "horizons": [1, 2], "test": test, "draws": 100}


def _revision(choose, series, periods):
    later = {"series": series, "model": _model(choose, len(series)), "draws": 100, "replications": 0}
    return {"earlier": {"request": {**later, "end": format_period(periods[-5])}}, "later": {"request": later}}


def _errors(choose, series, _):
    model = _model(choose, len(series), switching=True)
    return {"series": series, "model": model, "replications": 2, "horizon": 2, "origins": 2}


def _unsmoothing(choose, series, _):
    indicators = [{"name": each["name"]} for each in series[1:]]
    return {"series": series[:1], "indicators": indicators, "replications": choose.choice([0, 3])}


def _with(**options):
    return lambda _, series, __: {"series": series, **options}


REQUESTS = {
    "forecast": _forecast,
    "backtest": _backtest,
    "revision": _revision,
    "forecast-errors": _errors,
    "unsmoothing": _unsmoothing,
    "diagnostics": _with(),
    "equilibrium": _with(draws=99, replications=39),
    "equilibrium-power": _with(replications=20, hansen_replications=0),
    "indicator": _with(starts=2),
}


def odd_case(kind, seed):
    choose = random.Random(f"{kind} {seed}")
    several = kind in ("equilibrium", "equilibrium-power", "indicator")
    data, series = _data(choose, choose.choice([2, 3] if several else [1, 2, 3]))
    return REQUESTS[kind](choose, series, data["a"].periods), data


def _faults(value, path=""):
    if isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _faults(item, f"{path}.{key}")
    elif _is_no_number(value, path):
        yield f"{path}: {value}"


def _is_no_number(value, path):
    if isinstance(value, str):
        return bool(NOT_A_NUMBER.search(value))
    # In a chart, NaN is a gap in a line and is sent as null.
    return isinstance(value, float) and not math.isfinite(value) and ".figure." not in path


def try_case(name, seed):
    """`RAN`, or the code with which the case was refused as bad input. Anything else raises."""
    kind, (request, data) = KINDS[name], odd_case(name, seed)
    try:
        resolved, result = run_locally(kind, kind.request.model_validate(request), data)
    except InputError as error:
        if NOT_A_NUMBER.search(str(error)):
            raise
        return error.code
    # As stored: NaN became null, which only an optional field takes back.
    stored = kind.result.model_validate(json.loads(result.model_dump_json()))
    shown = [stored.model_dump(), kind.view(resolved, stored).model_dump(), kind.summary(resolved, result)]
    assert not (faults := list(_faults(shown))), faults[:3]
    return RAN


def main(count, first=0):
    for seed in range(first, first + count):
        for name in KINDS:
            began = time.process_time()
            try:
                outcome = try_case(name, seed)
            except Exception:
                request, data = odd_case(name, seed)
                shapes = [(one.title, len(one.values)) for one in data.values()]
                outcome = f"FAULT {shapes} {request}\n{traceback.format_exc(-4)[:1800]}"
            print(name, seed, f"{time.process_time() - began:.1f} s", outcome, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
