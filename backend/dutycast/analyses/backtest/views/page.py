"""What every section of a backtest's page needs to know."""

from dataclasses import dataclass
from functools import cached_property

from dutycast.analyses.backtest.request import BacktestRequest, Episode, RaceModel, Span
from dutycast.analyses.backtest.result import TEST, BacktestResult, Entry, Loss
from dutycast.data.naming import title_from
from dutycast.engine.scoring.calibrated_set import origins_needed
from dutycast.presentation.sections import Cell
from dutycast.wording import amount, number, percent, period_name

# Beyond this an explosive model's figure is written in words or powers, to keep its column narrow.
_WIDEST = 1e6


@dataclass(frozen=True)
class Page:
    request: BacktestRequest
    result: BacktestResult

    @cached_property
    def _losses(self) -> dict[tuple[str, int], dict[str, Loss]]:
        table: dict[tuple[str, int], dict[str, Loss]] = {}
        for loss in self.result.losses:
            table.setdefault((loss.sample, loss.horizon), {})[loss.model] = loss
        return table

    def losses(self, sample: str, horizon: int) -> dict[str, Loss]:
        return self._losses[sample, horizon]

    def horizons(self, sample: str) -> list[int]:
        """Those at which the sample could be scored."""
        return [horizon for name, horizon in self._losses if name == sample]

    @cached_property
    def horizon(self) -> int:
        """The one that the verdict is about: a year if it was scored, or else the longest."""
        scored, year = self.horizons(TEST), self.result.target.frequency.per_year
        return year if year in scored else scored[-1]

    @property
    def headline(self) -> dict[str, Loss]:
        return self.losses(TEST, self.horizon)

    @cached_property
    def predates_calibration(self) -> bool:
        """Whether calibrated p-values are missing although there were origins enough for them."""
        return any(
            loss.mcs_p_calibrated is None and loss.origins >= origins_needed(loss.horizon)
            for loss in self.result.losses
        )

    @cached_property
    def ranking(self) -> list[Entry]:
        """Best first at the headline horizon. The benchmark wins a tie."""
        return sorted(
            self.result.models,
            key=lambda entry: (rank_of(self.headline[entry.model]), entry.model != self.result.benchmark),
        )

    @property
    def unit(self) -> str:
        return self.result.target.frequency.unit

    @property
    def title(self) -> str:
        return self.result.target.title or title_from(self.result.target.name)

    def total(self, horizon: int | None = None) -> str:
        return f"{horizon or self.horizon}-{self.unit} total"

    def entry(self, name: str) -> Entry:
        return next(entry for entry in self.result.models if entry.model == name)

    def model(self, name: str) -> RaceModel:
        """As the request has it. Not for a combination."""
        return self.request.models[self.result.models.index(self.entry(name))]

    def label(self, name: str) -> str:
        """With the lags that cross-validation chose, as in 'MS-VECM (3 lags)'."""
        entry = self.entry(name)
        if entry.kind != "model" or not self.model(name).lacks_lags:
            return name
        return f"{name} ({entry.lags} lag{'' if entry.lags == 1 else 's'})"

    def row_label(self, name: str) -> str:
        return self.label(name) + (", benchmark" if name == self.result.benchmark else "")

    def miss(self, loss: Loss) -> str:
        """The typical error: MAPE, or the root mean square where there is no percentage."""
        if loss.mape is None:
            return amount(loss.mse**0.5, self.result.target.unit)
        return percent(loss.mape / 100)


def rank_of(loss: Loss) -> float:
    return loss.mse if loss.mape is None else loss.mape


def span_name(span: Span | Episode | None) -> str:
    if span is None:
        return "none"
    return f"{period_name(span.start or '')} to {period_name(span.end or '')}"


def figure_cell(value: float | None, suffix: str = "", strong: bool = False, widest: float = _WIDEST) -> Cell:
    wide = value is not None and abs(value) >= widest
    return Cell(value=number(value, 3) if value and wide else value, suffix=suffix, strong=strong)
