"""A forecast as flat tables for Power Query. Workbooks rely on these columns: add at the end, never rename."""

from collections.abc import Iterator

from dutycast.analyses.forecast.views.page import Page
from dutycast.exports.csv_files import Field
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import FiscalYear, ForecastResult, SeriesHistory
from dutycast.periods import fiscal_year_label, fiscal_year_of, parse_period

_QUANTILES = {
    "low_90": "0.05",
    "low_80": "0.1",
    "low_50": "0.25",
    "median": "0.5",
    "high_50": "0.75",
    "high_80": "0.9",
    "high_90": "0.95",
}
_NO_RANGE = [None] * len(_QUANTILES)
_SOURCE = ("series", "unit", "data_to", "run_id", "simulated")
_ADJUSTED = [f"adjusted_{name}" for name in ("value", *_QUANTILES)]


def _total(year: FiscalYear) -> list[float]:
    return [year.central, *(year.quantiles[key] for key in _QUANTILES.values())]


class Feed:
    def __init__(self, run_id: int, request: ForecastRequest, result: ForecastResult) -> None:
        self._run_id, self._result, self._first_month = run_id, result, request.fiscal_year_start
        self._page = Page.of(request, result)

    def fiscal_years(self) -> Iterator[list[Field]]:
        """The target's finished years, then those forecast."""
        yield ["fiscal_year", "start_date", "status", "collected", "value", *_QUANTILES, *_SOURCE, *_ADJUSTED]
        source = self._source(self._page.target)
        for past in self._result.past_years:
            outcome = [past.actual, *_NO_RANGE]
            yield [*self._year(past.label), "actual", past.actual, *outcome, *source, *outcome]
        for year, final in zip(self._result.fiscal_years, self._result.final_years, strict=True):
            yield [*self._year(year.label), "forecast", year.actual, *_total(year), *source, *_total(final)]

    def periods(self) -> Iterator[list[Field]]:
        """Each series' history and forecast, the target first."""
        yield ["period", "start_date", "fiscal_year", "status", "value", *_QUANTILES, *_SOURCE]
        forecast = self._result.forecast
        for series in self._page.series:
            source, quantiles = self._source(series), forecast.quantiles[series.name]
            for period, value in zip(self._result.history.periods, series.values, strict=True):
                yield [*self._period(period), "actual", value, *_NO_RANGE, *source]
            for step, period in enumerate(forecast.periods):
                ranges = [quantiles[key][step] for key in _QUANTILES.values()]
                central = forecast.central[series.name][step]
                yield [*self._period(period), "forecast", central, *ranges, *source]

    def _year(self, label: str) -> list[str]:
        return [label, f"{label[:4]}-{self._first_month:02d}-01"]

    def _period(self, text: str) -> list[str]:
        period = parse_period(text)
        year = fiscal_year_label(fiscal_year_of(period, self._first_month), self._first_month)
        return [text, period.asfreq("D", "start").strftime("%Y-%m-%d"), year]

    def _source(self, series: SeriesHistory) -> list[Field]:
        simulated = "true" if self._result.simulated else "false"
        return [
            series.name,
            self._page.unit(series),
            self._result.history.periods[-1],
            self._run_id,
            simulated,
        ]
