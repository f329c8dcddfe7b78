import numpy as np
import pandas as pd
import pytest

from dutycast.data.fiscal import FiscalCalendar
from dutycast.periods import fiscal_year_label, fiscal_year_of


@pytest.mark.parametrize(("freq", "per_year"), [("M", 12), ("Q", 4)])
@pytest.mark.parametrize("first_month", range(1, 13))
def test_totals_match_grouping_every_period_by_its_fiscal_year(freq, per_year, first_month):
    periods = pd.period_range("2001-02", periods=80, freq=freq)
    values = np.random.default_rng(0).uniform(size=80)
    labels = np.array(
        [fiscal_year_label(fiscal_year_of(period, first_month), first_month) for period in periods]
    )
    for known in range(30, 30 + per_year):
        calendar = FiscalCalendar(periods[known - 1], first_month)
        for horizon in (1, 17):
            stop = known + calendar.to_year_end(horizon)
            ahead = calendar.totals(values[:known], values[known:stop])
            found = calendar.past_totals(values[:known]) | {
                calendar.label(n): total for n, total in enumerate(ahead)
            }
            reached = set(labels[: known + horizon])
            whole = {
                label: values[labels == label].sum()
                for label in reached
                if (labels == label).sum() == per_year
            }
            assert found == pytest.approx(whole)


def test_a_partly_covered_year_is_left_out():
    calendar = FiscalCalendar(pd.Period("2022-12"), 4)
    assert calendar.totals(np.ones(24), np.full((2, 14), 2.0)).tolist() == [[15.0], [15.0]]
