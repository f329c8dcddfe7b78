"""The priors that were used, and the evidence for any that the data chose."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.models.evidence import PriorTrial
from dutycast.presentation.sections import Block, Cell, Column, Row, Table, Text
from dutycast.wording import counted

_LABELS = {
    "shrinkage": "Shrinkage toward one regime",
    "lag_shrinkage": "Shrinkage of long lags",
    "persistence": "Prior on regime persistence",
}


def prior_rows(page: Page) -> list[Row]:
    """A setting for each prior that the request asked for."""
    rows: list[Row] = []
    trials = {str(trial.prior): trial for trial in page.selection.priors}
    for prior, label in _LABELS.items():
        asked, used = getattr(page.request.model, prior), getattr(page.fit.priors, prior)
        if not asked:
            continue
        text = f"worth {used:,g} {page.period_unit}{'s' * (used != 1)}" if used else "none"
        if prior in trials:
            text += ", chosen from the data" if _is_judged(trials[prior]) else ", by default"
        elif not used:
            text += ", since it acts from the second lag on"
        rows.append([label, text])
    return rows


def prior_evidence(page: Page) -> list[Block]:
    return [_evidence(page, trial) for trial in page.selection.priors]


def _is_judged(trial: PriorTrial) -> bool:
    return any(score is not None for score in trial.log_scores)


def _evidence(page: Page, trial: PriorTrial) -> Block:
    label, unit = _LABELS[trial.prior], page.period_unit
    if not _is_judged(trial):
        text = f"{label}: the sample is too short to compare strengths, so {trial.chosen:,g} was used."
        return Text(text=text, tone="note")
    return Table(
        id=f"prior-{trial.prior.replace('_', '-')}",
        title=f"{label}: a strength of {trial.chosen:,g} predicted best",
        columns=[Column(label=f"Strength ({unit}s)", format="text"), Column(label="Log score", decimals=4)],
        rows=[
            [f"{strength:,g}", Cell(value=score, strong=strength == trial.chosen)]
            for strength, score in zip(trial.strengths, trial.log_scores, strict=True)
        ],
        note=f"The mean one-step predictive log score over the last {counted(trial.periods, unit)}, each "
        "predicted by a fit to earlier ones. Higher is better.",
    )
