"""Names that a spreadsheet, a browser or a header would interpret, and a quick run of every kind on them."""

from dataclasses import replace

from dutycast.library.analysis import analyse
from tests.analyses.markets import market

NAMES = ["=1+1", "</script><b>x</b> @x", '-2+3 "Доход" it\'s\n税']
LINEAR = {"family": "dVAR", "lags": 1}
# A kind that is not listed runs with its defaults.
QUICK = {
    "equilibrium": {"draws": 99, "replications": 39},
    "equilibrium-power": {"replications": 20, "hansen_replications": 1},
    "forecast-errors": {"model": {"lags": 1}, "replications": 4, "horizon": 3, "origins": 4},
    "indicator": {"starts": 4},
    "forecast": {"model": {"family": "VECM", "lags": 1}, "draws": 200, "replications": 0, "currency": "@x"},
    "unsmoothing": {"replications": 9},
    "revision": {
        "earlier": {"name": "=1+1", "request": {"model": LINEAR, "end": "2011-06"}},
        "later": {"name": "<b>x</b>", "request": {"model": LINEAR}},
    },
    "backtest": {
        "window": 96,
        "horizons": [3],
        "validation": {"start": "2008-12"},
        "test": {"start": "2009-12", "end": "2011-06"},
        "models": [{**LINEAR, "label": "=Summary!$A$1"}, {"family": "flat", "label": "<r>&</r>"}],
        "draws": 200,
    },
}


def awkward_run(kind):
    data = zip(NAMES, market(144).values(), strict=True)
    series = [replace(each, name=name, title=name, simulated=True) for name, each in data]
    return analyse(kind, QUICK.get(kind, {}), series)
