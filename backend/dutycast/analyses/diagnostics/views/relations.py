"""The rank tests (Table 2 of Paz and Dark), how far they depend on the lags, and the models compared."""

from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import DiagnosticsResult
from dutycast.models.evidence import RankEvidence
from dutycast.presentation.evidence_tables import candidates_table, rank_table
from dutycast.presentation.sections import Block, Cell, Column, Section, Table, Text
from dutycast.wording import listed


def rank_robustness(result: DiagnosticsResult, test: RankEvidence) -> str:
    ranks = [one.trace_rank for one in result.rank_by_lags]
    others = [str(rank) for rank in sorted(set(ranks) - {test.trace_rank})]
    if len(ranks) == 1:
        return "The sample is too short to check the rank at other lags."
    if not others:
        return f"The rank is the same at all {len(ranks)} lag lengths tried."
    return (
        f"The rank depends on the lags: it is {test.trace_rank} at {ranks.count(test.trace_rank)} of the "
        f"{len(ranks)} lag lengths tried, and {listed(others).replace(' and ', ' or ')} at the rest."
    )


def rank_section(request: DiagnosticsRequest, result: DiagnosticsResult, test: RankEvidence) -> Section:
    by_lags = Table(
        id="rank-by-lags",
        title=rank_robustness(result, test).rstrip("."),
        columns=[
            Column(label="Lagged differences", format="text"),
            Column(label="Rank by trace", decimals=0),
            Column(label="Rank by maximum eigenvalue", decimals=0),
            Column(label="Trace p-value for no relation", decimals=4),
        ],
        rows=[
            [
                Cell(value=value, strong=one.lags == test.lags)
                for value in (
                    str(one.lags),
                    one.trace_rank,
                    one.max_eigen_rank,
                    one.hypotheses[0].trace.p_value,
                )
            ]
            for one in result.rank_by_lags
        ],
        note="The row in bold is the one tested above. Too few lags make the tests reject too often, and too many "
        "cost them power.",
    )
    terms = Text(text=f"Deterministic terms: {request.deterministic.replace('_', ' ')}.", tone="note")
    return Section(id="rank", title="Long-run relations", blocks=[rank_table(test), by_lags, terms])


def models_section(result: DiagnosticsResult) -> Section:
    blocks: list[Block] = [
        candidates_table(result.suggestion.comparison, "One regime or two", "regimes-compared")
    ]
    if result.selection.candidates:
        title = "Lags for the rank tests" if result.selection.rank_test else "Lags of the changes"
        blocks.append(candidates_table(result.selection.candidates, title, "lags-compared"))
    return Section(id="models", title="Models compared", blocks=blocks, technical=True)
