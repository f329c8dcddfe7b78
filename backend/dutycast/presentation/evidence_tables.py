"""The evidence for lags and rank, as pages show it."""

from dutycast.models.evidence import Candidate, Outcome, RankEvidence
from dutycast.presentation.sections import Cell, Column, Row, Table
from dutycast.wording import counted

STARS_NOTE = "* and ** mark rejection at 5% and 1%."


def starred(statistic: float, p_value: float) -> Cell:
    return Cell(value=statistic, suffix="**" if p_value < 0.01 else "*" if p_value < 0.05 else "")


def relations(rank: int) -> str:
    return counted(rank, "long-run relation") if rank else "no long-run relation"


def rank_table(evidence: RankEvidence) -> Table:
    def cells(test: Outcome) -> Row:
        return [starred(test.statistic, test.p_value), test.critical_value, test.p_value]

    full = evidence.trace_rank == len(evidence.hypotheses)
    return Table(
        id="rank-tests",
        title=f"The trace test finds {'full rank' if full else relations(evidence.trace_rank)}",
        columns=[
            Column(label="Relations", format="text"),
            Column(label="Eigenvalue", decimals=4),
            *(
                Column(label=label, decimals=decimals, group=group)
                for group in ("Trace", "Maximum eigenvalue")
                for label, decimals in (("Statistic", 2), ("5% critical value", 2), ("p-value", 4))
            ),
        ],
        rows=[
            [
                f"At most {row.rank}" if row.rank else "None",
                row.eigenvalue,
                *cells(row.trace),
                *cells(row.max_eigen),
            ]
            for row in evidence.hypotheses
        ],
        note=f"Johansen's tests with {counted(evidence.lags, 'lagged difference')} on {evidence.nobs} periods. "
        f"The rank is the first row that is not rejected. {STARS_NOTE} The p-values are asymptotic and assume one "
        "regime and no trending exogenous regressor; short or turbulent samples reject too often.",
    )


def candidates_table(candidates: list[Candidate], title: str, table_id: str) -> Table:
    best_aic, best_sic = min(one.aic for one in candidates), min(one.sic for one in candidates)
    ranked = candidates[0].rank is not None
    return Table(
        id=table_id,
        title=title,
        columns=[
            Column(label="Model", format="text"),
            *([Column(label="Rank", decimals=0)] if ranked else []),
            Column(label="Parameters", decimals=0),
            *(Column(label=label, decimals=1) for label in ("Log-likelihood", "AIC", "SIC")),
        ],
        rows=[
            [
                f"{one.family}({one.lags})",
                *([one.rank] if ranked else []),
                one.free_parameters,
                one.loglik,
                Cell(value=one.aic, strong=one.aic == best_aic),
                Cell(value=one.sic, strong=one.sic == best_sic),
            ]
            for one in candidates
        ],
        note=f"All are fitted to the same {candidates[0].nobs} periods. The lowest AIC and SIC are in bold.",
    )
