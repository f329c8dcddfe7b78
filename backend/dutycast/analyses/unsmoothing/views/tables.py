"""The paper's tables: estimates (2, 4 and C), statistics (3 and 5), the steady state and identification (D)."""

from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.analyses.unsmoothing.result import UnsmoothingModel, UnsmoothingResult
from dutycast.analyses.unsmoothing.views import words
from dutycast.engine.unsmoothing.model import Family
from dutycast.presentation.sections import Cell, Column, Row, Table, text_column

MEANINGS: dict[Family, str] = {
    "fixed": "alpha is given",
    "AR": "nothing switches",
    "AR-TAR": "true returns switch",
    "TAR-AR": "smoothing switches",
    "TAR-TAR": "smoothing and true returns both switch",
}
_STATISTICS = {
    "mean": "Mean",
    "median": "Median",
    "maximum": "Maximum",
    "minimum": "Minimum",
    "standard_deviation": "Standard deviation",
    "skewness": "Skewness",
    "kurtosis": "Kurtosis",
    "serial_correlation": "Serial correlation",
    "observations": "Observations",
}
_REGIMES = ("High", "Low")


def _named(result: UnsmoothingResult, model: UnsmoothingModel, label: str) -> Cell:
    return Cell(value=label + (" (chosen)" if model is result.model else ""), strong=model is result.model)


def ranking_table(request: UnsmoothingRequest, result: UnsmoothingResult) -> Table:
    linear = next(model for model in result.models if model.family == "AR")
    p_values = {test.family: test.p_value for test in result.tests}
    tested = (
        f" The p-value tests the family against AR by {request.replications:,} bootstrap draws, and allows for "
        "the search over thresholds and indicators."
    )
    return Table(
        id="ranking",
        title="The best model of each family",
        columns=[
            text_column("Model"),
            text_column("Alpha"),
            Column(label="Sum of squares"),
            Column(label="Against AR", format="percent", decimals=1),
            Column(label="SIC", decimals=1),
            Column(label="p-value", decimals=3),
            Column(label="Volatility, times reported", decimals=2),
        ],
        rows=[
            [
                _named(result, model, words.model_label(result, model)),
                " / ".join(map(words.plain, model.alpha)) + ("†" if model.at_boundary else ""),
                model.sse,
                model.sse / linear.sse - 1 if linear.sse > 0 else None,
                None if model.family == "fixed" else model.sic,
                p_values.get(model.family),
                words.volatility_ratio(result, model),
            ]
            for model in sorted(words.leaders(result), key=lambda model: model.sse)
        ],
        note="; ".join(f"{family}: {MEANINGS[family]}" for family in request.families if family != "fixed")
        + ". " * (request.families != ["fixed"])
        + "A larger model always fits as well, so SIC charges for each parameter, threshold and choice of "
        "indicator."
        + tested * bool(result.tests)
        + " † An alpha is on a limit of its range."
        * any(model.at_boundary for model in words.leaders(result)),
    )


def _estimate(value: float, error: float | None, on_limit: bool = False) -> Cell:
    if not error:
        return Cell(value=value, suffix="†" if on_limit else "")
    ratio = abs(value) / error
    return Cell(value=value, below=error, suffix="**" if ratio > 2.576 else "*" if ratio > 1.96 else "")


def _parameter_columns(name: str, labels: list[str]) -> list[Column]:
    if len(labels) == 1:
        return [Column(label=name, decimals=2)]
    return [Column(label=label, group=name, decimals=2) for label in labels]


def _equation_columns(model: UnsmoothingModel) -> list[Column]:
    lags = [f"Lag {lag + 1}" for lag in range(len(model.alpha))]
    return [
        *_parameter_columns("Alpha", lags if model.family == "fixed" else list(_REGIMES[: len(model.alpha)])),
        *_parameter_columns("Intercept", list(_REGIMES[: len(model.phi)])),
        *_parameter_columns("Phi", list(_REGIMES[: len(model.phi)])),
    ]


def _estimates_row(result: UnsmoothingResult, model: UnsmoothingModel) -> Row:
    errors = model.standard_errors
    row: Row = [_named(result, model, words.indicators_label(result, model) or words.family_label(model))]
    row += [_estimate(*pair, model.at_boundary) for pair in zip(model.alpha, errors.alpha, strict=True)]
    row += map(_estimate, [*model.gamma, *model.phi], [*errors.gamma, *errors.phi])
    row += model.thresholds
    if len(model.indicators) == 1:
        values = words.indicator_named(result, model.indicators[0]).values
        row += [model.shares[0], min(values), max(values)]
    return [*row, model.sse, *([model.p_value] if model.indicators else [])]


def estimates_table(result: UnsmoothingResult, family: Family) -> Table:
    models = [model for model in result.models if model.family == family]
    first = models[0]
    columns = [text_column("Indicator" if first.indicators else "Model"), *_equation_columns(first)]
    note = f"Newey-West standard errors in brackets, with {result.newey_west_lags} lags. * 5%, ** 1%, † on a limit."
    if first.joint_shares:
        columns += [Column(label=label, group="Threshold", decimals=2) for label in words.equations(first)]
        note += " The smoothing equation's indicator comes first."
    elif first.indicators:
        columns += [Column(label="Threshold"), Column(label="Share high", format="percent", decimals=0)]
        columns += [Column(label=label, group="Indicator") for label in ("Least", "Greatest")]
    columns.append(Column(label="Sum of squares"))
    if first.indicators:
        columns.append(Column(label="p-value", decimals=3))
        note += " The errors take the thresholds as known. A row's p-value ignores the other rows that were tried."
    return Table(
        id=f"estimates-{family.lower()}",
        title=f"{family[0].upper()}{family[1:]}: {MEANINGS[family]}",
        columns=columns,
        rows=[_estimates_row(result, model) for model in models],
        note=note,
    )


def joint_shares_table(result: UnsmoothingResult) -> Table:
    return Table(
        id="joint-shares",
        title="The share of periods in each pair of TAR-TAR regimes",
        columns=[
            text_column("Indicators"),
            *(
                Column(
                    label=f"Returns {returns.lower()}",
                    group=f"Smoothing {smoothing.lower()}",
                    format="percent",
                    decimals=0,
                )
                for smoothing in _REGIMES
                for returns in _REGIMES
            ),
        ],
        rows=[
            [
                _named(result, model, words.indicators_label(result, model)),
                *model.joint_shares[0],
                *model.joint_shares[1],
            ]
            for model in result.models
            if model.joint_shares
        ],
        note="High and low describe the indicator, not the amount of smoothing or the return.",
    )


def tests_table(result: UnsmoothingResult) -> Table:
    return Table(
        id="tests",
        title="Bootstrap tests of a threshold against the AR model",
        columns=[
            text_column("Family"),
            Column(label="Largest F", decimals=1),
            Column(label="5% critical value", decimals=1),
            Column(label="p-value", decimals=3),
        ],
        rows=[[test.family, test.statistic, test.critical_value, test.p_value] for test in result.tests],
        note="F is n times the proportional rise in the sum of squares without a threshold, on a coarser grid "
        "than the estimates. The draws keep the sample's changes in volatility. A rejection for TAR-TAR may come "
        "from either equation alone.",
    )


def statistics_table(result: UnsmoothingResult) -> Table:
    models = words.leaders(result)
    samples = [result.reported_statistics, *(model.statistics for model in models)]
    labels = [words.family_label(model) + " (chosen)" * (model is result.model) for model in models]
    return Table(
        id="statistics",
        title=f"Returns, per cent a {result.frequency.unit}",
        columns=[
            text_column("Statistic"),
            *(Column(label=label, decimals=2) for label in ["Reported", *labels]),
        ],
        rows=[
            [
                label,
                *(
                    Cell(value=getattr(one, name), decimals=0 if name == "observations" else 2)
                    for one in samples
                ),
            ]
            for name, label in _STATISTICS.items()
        ],
    )


def steady_state_table(result: UnsmoothingResult) -> Table:
    rows: list[Row] = []
    for model in words.leaders(result):
        state = model.steady_state
        row: Row = [_named(result, model, words.family_label(model))]
        for moments in (state.independent, state.persistent):
            row += [moments.condition, moments.mean, moments.variance]
        rows.append([*row, state.linear_variance, state.missed_variance])
    return Table(
        id="steady-state",
        title="The long-run mean and variance of true returns",
        columns=[
            text_column("Model"),
            *(
                Column(label=label, group=group, decimals=2)
                for group in ("Independent regimes", "Persistent regimes")
                for label in ("Condition", "Mean", "Variance")
            ),
            *(Column(label=label, group="Linear model", decimals=2) for label in ("Variance", "Missed")),
        ],
        rows=rows,
        note="The variance exists if the condition is below one, even with one explosive regime. The paper takes "
        "regimes as independent over time; the second set lets them last as long as in the sample. Both take them "
        "as independent of returns, which is only rough for the index's own. The linear model has the same shocks "
        "and the average phi, and misses the rest of the first variance.",
    )


def identification_table(result: UnsmoothingResult, model: UnsmoothingModel) -> Table:
    rows: list[Row] = [
        [Cell(value="As estimated", strong=True), *model.alpha, *model.gamma, *model.phi, model.sse]
    ]
    for other in model.arrangements:
        label = "Exchanged" if other.admissible else "Exchanged, alpha out of range"
        rows.append([label, *other.alpha, *other.gamma, *other.phi, other.sse])
    return Table(
        id=f"identification-{model.family.lower()}",
        title=f"Exchanging alpha and phi in {words.model_label(result, model)}",
        columns=[
            text_column("Solution"),
            *_equation_columns(model),
            Column(label="Sum of squares", decimals=2),
        ],
        rows=rows,
        note="The closest rivals, with intercepts estimated again. One that fits almost as well casts doubt on alpha.",
    )
