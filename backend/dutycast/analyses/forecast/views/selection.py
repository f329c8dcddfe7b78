"""How the lags, the rank and the priors were chosen."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.forecast.views.priors import prior_evidence
from dutycast.presentation.evidence_tables import candidates_table, rank_table
from dutycast.presentation.sections import Block, Section, Text
from dutycast.wording import counted


def selection_sections(page: Page) -> list[Section]:
    """None where the user gave them all."""
    selection, fit = page.selection, page.fit
    blocks: list[Block] = []
    if selection.criterion:
        title = f"{selection.criterion.upper()} is lowest with {counted(fit.lags, 'lag')}"
        blocks.append(candidates_table(selection.candidates, title, "lags-compared"))
        note = "These fits use a lighter search. The chosen model is then fitted in full, on all the periods."
        note += " The lags are compared without the priors." * fit.priors.acted
        blocks.append(Text(text=note, tone="note"))
    if selection.rank_test:
        blocks.append(rank_table(selection.rank_test))
    blocks += prior_evidence(page)
    heading = "Choice of lags, rank and priors" if selection.priors else "Choice of lags and rank"
    return [Section(id="selection", title=heading, blocks=blocks, technical=True)] if blocks else []
