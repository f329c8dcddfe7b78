"""Chooses the default forecast's constants, and scores them on governments and years that had no say in them."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from functools import cache
from typing import TypeVar
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri
from threadpoolctl import threadpool_limits

from benchmarks.support.reference import ROOT
from dutycast.data.window import Task
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.engine.statespace.constants import Dynamics, Spread
from dutycast.engine.statespace.fan import Record, record_of, widths
from dutycast.engine.statespace.forecasts import Forecasts, forecasts
from dutycast.forecasts.baseline import panel_of
from dutycast.forecasts.defaults import resolve
from dutycast.forecasts.request import ForecastRequest
from dutycast.library.frames import series_of
from dutycast.models.recommended import blend
from dutycast.models.recommended.weights import Weighing, fan_scales, weights_from

Constants = TypeVar("Constants", Dynamics, Weighing, Spread)

# Every search starts from these round values, and is held toward them.
DYNAMICS = Dynamics(2.0, 2.0, 1.0, 2.0, 0.05, 0.4, 0.8, 0.2, 0.6)
WEIGHING = Weighing(0.5, 2.0)
SPREAD = Spread(0.05, 0.4, 0.5, 0.015, 0.1, 0.6, 0.5, 0.4)
RIDGE, YEAR_WEIGHTS = 0.004, np.array([2.0, 1.0, 0.7, 0.5])
# These governments have low inflation and no true regression, so made-up data get a share of the say.
INFLATION, INFLATED_SHARE, SIMULATED_SHARE = 1.06, 0.2, 0.5
BIAS_PENALTY, COVERAGE_PENALTY = 20.0, 30.0
SPLIT_YEAR, FEWEST_ORIGINS = 2016, 3


def government(case: str) -> str:
    place = case.split(":")[0].split("_")
    return place[1] if place[0] == "us" else {"au": "australia", "ie": "ireland"}.get(place[0], place[0])


def yearly(values: Floats, per_year: int) -> Floats:
    """`[..., year]` totals of the first four years, NaN where one is incomplete."""
    padded = np.concatenate([values, np.full((*values.shape[:-1], 4 * per_year), np.nan)], axis=-1)
    return padded[..., : 4 * per_year].reshape(*values.shape[:-1], 4, per_year).sum(axis=-1)


def regressions_at(history: pd.DataFrame, per_year: int) -> tuple[Floats, Floats]:
    """The regressions' past errors `[member, origin, year]` and forecasts `[member, year]`, as the blend has them."""
    data = {one.name: one for one in series_of(history)}
    request = resolve(ForecastRequest(series=[{"name": name} for name in data]), data)
    with patch.object(blend, "weights_from", wraps=weights_from) as weigh:
        task = Task(panel_of(request, data), 4 * per_year)
        members = blend.recommend(request.model, task, np.random.default_rng(0)).parts
    return weigh.call_args.args[0][1:], yearly(np.array([one.central[:, 0] for one in members]), per_year)[1:]


@dataclass(eq=False)
class Tax:
    """An origin is the place of the last period seen. `actual` and `scale` are `[place, year ahead]`."""

    frame: pd.DataFrame
    per_year: int
    origins: Floats

    def __post_init__(self) -> None:
        self.values = self.frame.iloc[:, 0].to_numpy(dtype=float)
        self.actual, self.scale = self.after(self.values), self.after(np.abs(self.values))
        origins = self.origins if self.frame.shape[1] > 1 else []
        self.regressions = [regressions_at(self.frame.iloc[: one + 1], self.per_year) for one in origins]

    def after(self, values: Floats) -> Floats:
        return np.array([yearly(values[place + 1 :], self.per_year) for place in range(len(values))])

    def errors(self, found: Forecasts) -> Floats:
        return (yearly(found.paths, self.per_year) - self.actual) / self.scale

    def members(self, errors: Floats) -> Iterator[tuple[Floats, Floats]]:
        """At each origin, the members' past errors and those of their forecasts. `errors` are the first member's."""
        for origin, (past, totals) in zip(self.origins, self.regressions, strict=False):
            ago = np.arange(past.shape[1], 0, -1)
            own = np.where(np.arange(4) < ago[:, None], errors[origin - self.per_year * ago], np.nan)
            theirs = (totals - self.actual[origin]) / self.scale[origin]
            yield np.vstack([own[None], past]), np.vstack([errors[origin], theirs])


def blended(members: list[tuple[Floats, Floats]], weighing: Weighing) -> Floats:
    return np.array([(weights_from(past, weighing)[-1] * errors).sum(axis=0) for past, errors in members])


def fan_scale(past: Floats, weighing: Weighing) -> Floats:
    errors = np.einsum("omy,moy->oy", weights_from(past, weighing)[:-1], np.nan_to_num(past))
    return fan_scales(np.where(np.isnan(past[0]), np.nan, errors), past[0])


def read() -> tuple[list[Tax], pd.DataFrame]:
    """The taxes, and a row for each origin at which the rivals were run. Columns 0 to 3 are their errors."""
    folder, taxes, rows = ROOT / "league", [], []
    if not folder.is_dir():
        raise SystemExit(
            "This benchmark needs the reference data: set DUTYCAST_REFERENCE_DATA to their folder."
        )
    rivals = pd.read_csv(folder / "peers.csv").set_index(["case", "origin", "year"]).ensemble.unstack()
    for case in pd.read_csv(folder / "cases.csv").itertuples():
        frame = pd.read_csv(folder / case.file, index_col=0, parse_dates=True)[case.series.split()].dropna()
        rival = rivals.loc[case.case]
        origins = frame.index.strftime("%Y-%m").get_indexer(rival.index)
        taxes.append(tax := Tax(frame, int(frame.index.year.value_counts().max()), origins))
        errors = pd.DataFrame(np.abs(rival.to_numpy() - tax.actual[origins]) / tax.scale[origins])
        rows.append(errors.assign(case=case.case, group=case.group, year=frame.index.year[origins]))
    return taxes, pd.concat(rows, ignore_index=True)


def simulated(count: int) -> list[Tax]:
    """The paper's process, from other seeds than `benchmarks.recommended` scores."""
    periods = pd.period_range("1990-01", periods=360, freq="M")
    frames = (
        pd.DataFrame(np.exp(simulate_table3(360, rng)[0]), index=periods, columns=["duty", "prices", "sales"])
        for rng in np.random.default_rng(1).spawn(count)
    )
    return [Tax(frame, 12, np.arange(263, 348, 21)) for frame in frames]


def scaled(start: Constants, logs: Floats) -> Constants:
    return type(start)(*(astuple(start) * np.exp(logs)).tolist())


def least(cost: Callable[[Floats], float], start: Floats) -> Floats:
    options = {"eps": 1e-3, "gtol": 1e-3, "maxiter": 10}
    return minimize(lambda logs: cost(logs) + RIDGE * logs @ logs, start, method="BFGS", options=options).x


class League:
    """Arrays are `[row, year ahead]`, and `used` marks the outcomes that a choice may see."""

    def __init__(self) -> None:
        (self.taxes, self.rows), self.simulated = read(), simulated(50)
        self.cases, self.groups = (
            pd.get_dummies(self.rows[name]).to_numpy(dtype=float).T for name in ("case", "group")
        )
        self.known = self.rows[[0, 1, 2, 3]].notna().to_numpy()
        self.both_errors = cache(self._both_errors)

    def weights(self, used: Bools) -> Floats:
        """Each tax counts once in each year ahead."""
        return used / np.maximum(self.cases.T @ (self.cases @ used), 1)

    def loss(self, losses: Floats, used: Bools) -> float:
        """The weighted mean, over taxes and years ahead, of the logarithm of the mean loss."""
        totals, counts = self.cases @ np.where(used, losses, 0.0), self.cases @ used
        weights = YEAR_WEIGHTS * (counts >= FEWEST_ORIGINS)
        return np.average(np.log(totals / np.maximum(counts, 1) + 1e-12), weights=weights)

    def _both_errors(self, dynamics: Dynamics) -> Floats:
        """The state-space model's errors on the taxes as they are, and with inflation added."""
        found = [[], []]
        for tax in self.taxes:
            for errors, rate in zip(found, (1.0, INFLATION), strict=True):
                values = tax.values * rate ** (np.arange(len(tax.values)) / tax.per_year)
                paths = forecasts(values, tax.per_year, 4, dynamics=dynamics).paths[tax.origins]
                outcomes = np.append(values, [np.nan] * paths.shape[1])
                outcomes = outcomes[tax.origins[:, None] + 1 + np.arange(paths.shape[1])]
                errors.append(yearly(paths - outcomes, tax.per_year) / yearly(np.abs(outcomes), tax.per_year))
        return np.array([np.vstack(errors) for errors in found])

    def dynamics(self, used: Bools) -> Dynamics:
        """Each step takes the errors as linear in the constants' logarithms, with the slopes at the start."""
        logs = np.zeros(len(astuple(DYNAMICS)))
        moved = [self.both_errors(scaled(DYNAMICS, step)) for step in 0.2 * np.eye(len(logs))]
        slopes = (np.stack(moved, axis=-1) - self.both_errors(DYNAMICS)[..., None]) / 0.2
        weights, members = self.weights(used), self.groups @ (self.cases * used[:, 0]).T > 0
        for _ in range(3):
            base = self.both_errors(scaled(DYNAMICS, logs)) - slopes @ logs

            def cost(logs: Floats, base: Floats = base) -> float:
                errors = base + slopes @ logs
                plain, inflated = (self.loss(one, used) for one in np.abs(errors))
                means = self.cases @ (weights * np.nan_to_num(errors[0]))
                bias = np.array([np.median(means[group], axis=0) for group in members])
                return plain + INFLATED_SHARE * (inflated - plain) + BIAS_PENALTY * (bias**2).mean()

            logs = least(cost, logs)
        return scaled(DYNAMICS, logs)

    def choose(self, used: Bools) -> tuple[tuple[Dynamics, Weighing, Spread], Floats]:
        """The constants, and with them the errors and whether the 50% and 90% ranges held: `[3, row, year]`."""
        dynamics = self.dynamics(used)
        fits = {
            tax: forecasts(tax.values, tax.per_year, 4, dynamics=dynamics)
            for tax in self.taxes + self.simulated
        }
        real, made = (
            [one for tax in taxes for one in tax.members(tax.errors(fits[tax]))]
            for taxes in (self.taxes, self.simulated)
        )
        driven = np.concatenate([[bool(tax.regressions)] * len(tax.origins) for tax in self.taxes])
        errors, scales = self.both_errors(dynamics)[0].copy(), np.ones(used.shape)

        def cost(logs: Floats) -> float:
            errors[driven], others = (blended(one, scaled(WEIGHING, logs)) for one in (real, made))
            loss = self.loss(np.abs(errors), used & driven[:, None])
            return loss + SIMULATED_SHARE * np.log(np.abs(others[:, 0]).mean())

        weighing = scaled(WEIGHING, least(cost, np.zeros(len(astuple(WEIGHING)))))
        errors[driven], scales[driven] = (
            blended(real, weighing),
            [fan_scale(past, weighing) for past, _ in real],
        )
        spread, inside = self.spread(fits, errors, scales, used)
        return (dynamics, weighing, spread), np.array([errors, *inside])

    def spread(
        self, fits: dict[Tax, Forecasts], errors: Floats, scales: Floats, used: Bools
    ) -> tuple[Spread, list[Bools]]:
        """By pinball loss and each group's coverage, since the loss alone gives fans that are too narrow."""
        records = [[part[tax.origins] for part in astuple(record_of(fits[tax]))] for tax in self.taxes]
        record = Record(*map(np.concatenate, zip(*records, strict=True)))
        actual = np.vstack([(tax.actual / tax.scale)[tax.origins] for tax in self.taxes])
        refunds = np.concatenate([np.minimum.accumulate(tax.values)[tax.origins] < 0 for tax in self.taxes])
        central, levels = actual + errors, np.array([0.05, 0.25, 0.75, 0.95])[:, None, None]
        grid, mixing = np.linspace(-8, 8, 321)[:, None], ndtri((np.arange(30) + 0.5) / 30)
        weights = self.weights(used)
        mass = self.groups @ weights

        def misses(spread: Spread) -> Floats:
            quantiles = np.interp(levels, ndtr(grid / np.exp(spread.tails * mixing)).mean(axis=1), grid[:, 0])
            moves = quantiles * widths(record, spread) * scales
            bounds = np.where(
                refunds[:, None], np.abs(central) * moves, central * np.expm1(np.arcsinh(moves))
            )
            return np.nan_to_num(actual - central - bounds)

        def cost(logs: Floats) -> float:
            miss = misses(scaled(SPREAD, logs))
            # Smoothed, so that coverage has a slope.
            above = self.groups @ (weights * np.tanh(15 * miss / (miss[1] - miss[2] + 1e-12))) / (2 * mass)
            off = (above[1] - above[2] - 0.52) ** 2 + 2 * (above[0] - above[3] - 0.9) ** 2
            pinball = np.maximum(levels * miss, (levels - 1) * miss).mean(axis=0)
            return self.loss(pinball, used) + COVERAGE_PENALTY * np.average(off, weights=np.sqrt(mass))

        spread = scaled(SPREAD, least(cost, np.zeros(len(astuple(SPREAD)))))
        above = misses(spread) > 0
        return spread, [above[1] & ~above[2], above[0] & ~above[3]]

    def report(self, title: str, scores: Floats, shown: Bools) -> None:
        rival, keys = self.rows[[0, 1, 2, 3]].to_numpy(), [self.rows.group, self.rows.case]
        ours, rival, bias, half, most = (
            pd.DataFrame(np.where(shown, one, np.nan))
            .groupby(keys)
            .agg(lambda column: column.mean() if column.count() >= FEWEST_ORIGINS else np.nan)
            for one in (np.abs(scores[0]), rival, *(100 * scores))
        )
        print(f"\n{title}\n\n| Group | Ratio to the ensemble | Worst, year 1 | Bias, % | In 50% | In 90% |")
        print("| --- " * 6 + "|")
        for group in self.rows.group.unique():
            ratios = (ours / rival).loc[group]
            cells = [(np.exp(np.log(ratios).mean()), ".2f"), ([ratios[0].max()], ".2f")]
            cells += [
                (bias.loc[group].median(), "+.1f"),
                *((one.loc[group].mean(), ".0f") for one in (half, most)),
            ]
            texts = (", ".join(format(value, style) for value in values) for values, style in cells)
            print(f"| `{group}` | {' | '.join(texts)} |", flush=True)


def main() -> None:
    threadpool_limits(1)
    league = League()
    constants, scores = league.choose(league.known)
    for one in constants:
        print(type(one).__name__, *(f"{name}={value:.3g}" for name, value in vars(one).items()))
    league.report("Chosen on all governments", scores, league.known)
    governments = league.rows.case.map(government).to_numpy()
    for name in np.unique(governments):
        out = governments == name
        scores[:, out] = league.choose(league.known & ~out[:, None])[1][:, out]
    league.report("Each government left out", scores, league.known)
    years = league.rows.year.to_numpy()[:, None]
    scores = league.choose(league.known & (years + np.arange(1, 5) < SPLIT_YEAR))[1]
    league.report(
        f"Chosen before {SPLIT_YEAR}, and scored after", scores, league.known & (years >= SPLIT_YEAR)
    )


if __name__ == "__main__":
    main()
