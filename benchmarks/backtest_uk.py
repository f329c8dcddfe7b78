"""The paper's whole race on both UK files, with the default spans, as the docs print it."""

import pandas as pd

import dutycast
from benchmarks.common import UK_WINDOWS, print_table, uk_path


def cell(loss) -> str:
    stars = "\\*" * sum(loss.mcs_p is not None and loss.mcs_p >= level for level in (0.1, 0.25))
    return (f"{loss.mape:.1f}" if loss.mape < 1e4 else f"{loss.mape:.0e}") + stars


def main() -> None:
    for name, window in UK_WINDOWS.items():
        race = dutycast.run("backtest", pd.read_csv(uk_path(name), index_col=0), window=window)
        request, rows = race.request, []
        episodes = [episode.name for episode in request.episodes]
        for entry in race.models:
            losses = [loss for loss in race.losses if loss.model == entry.model]
            test = [loss for loss in losses if loss.sample == "test"]
            statuses = [incident.status for incident in entry.incidents if incident.sample == "test"]
            rows.append(
                [
                    entry.model,
                    entry.lags or "",
                    *map(cell, test),
                    f"{test[-1].mse_ratio:.3g}",
                    f"{test[-1].coverage_90:.0%}",
                    f"{test[-1].crps:,.0f}" if test[-1].crps < 1e6 else f"{test[-1].crps:.0e}",
                    f"{statuses.count('explosive')} / {statuses.count('failed')}",
                    *(cell(loss) for loss in losses if loss.sample in episodes and loss.horizon == 12),
                ]
            )
        print(
            f"`{name}`: window {window}, validation origins {request.validation.start} to "
            f"{request.validation.end}, and {test[-1].origins} test origins from {request.test.start} to "
            f"{request.test.end}.\n"
        )
        header = ["Model", "Lags", "MAPE 3", "6", "9", "12", "MSE ratio", "90% held", "CRPS"]
        print_table([*header, "Explosive / failed", *(f"{each} MAPE" for each in episodes)], rows)


if __name__ == "__main__":
    main()
