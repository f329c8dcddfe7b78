from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.series import Series
from dutycast.store.series.importing import import_series
from dutycast.store.series.series import as_series, choose_series, get_series, list_series, list_vintages


def made(values, start="2020-01", name="duty", freq="M", **facts):
    index = pd.period_range(start, periods=len(values), freq=freq)
    return Series(name, pd.Series(values, index=index, dtype=float), **facts)


def store(database, *series):
    with database.begin() as connection:
        return import_series(connection, series, "file.csv")


def read(database, query, *arguments):
    with database.connect() as connection:
        return query(connection, *arguments)


def test_every_vintage_is_the_files_so_far_laid_over_each_other(database):
    rng = np.random.default_rng(0)
    expected, history = pd.Series(dtype=float), []
    for _ in range(30):
        new = made(rng.choice([0.32, 1 / 3], rng.integers(1, 4)), start=f"2020-{rng.integers(1, 9):02d}")
        before, expected = expected, new.values.combine_first(expected) if history else new.values
        (merged,) = store(database, new)
        assert (merged.change == "unchanged") == expected.equals(before)
        assert merged.added == len(expected) - len(before)
        assert merged.revised == sum(expected[period] != value for period, value in before.items())
        history.append((merged.updated_at, expected))
    for moment, values in history:
        assert as_series(read(database, get_series, merged.id, moment)).values.equals(values)
    assert len(read(database, list_vintages, merged.id)) == len({moment for moment, _ in history}) < 30


def test_concurrent_imports_lose_nothing(database):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda month: store(database, made([month], f"2020-{month:02d}")), range(1, 9)))
    (row,) = read(database, choose_series, ["duty"])
    assert (row.vintage, row.observations) == (8, [1, 2, 3, 4, 5, 6, 7, 8])


def test_an_import_is_all_or_nothing(database):
    with pytest.raises(sa.exc.DataError):
        store(database, made([1]), made([2], name="other", title="null\0byte"))
    assert read(database, list_series, "", 10, 0) == ([], 0)


def test_real_data_never_merge_with_simulated(database):
    store(database, made([1, 2, 3], simulated=True, title="Made up"))
    (merged,) = store(database, made([9]))
    assert (merged.observations, merged.simulated, merged.title, merged.vintage) == ([9], False, "", 2)


def test_a_name_at_several_frequencies_takes_the_one_that_all_share(database):
    store(database, made([1]), made([1], freq="Q"), made([1], name="prices", freq="Q"))

    def frequencies(*arguments):
        return [row.frequency for row in read(database, choose_series, *arguments)]

    assert frequencies(["duty"]) == ["monthly"]
    assert frequencies(["duty"], "2020-Q1") == ["quarterly"]
    assert frequencies(["duty", "prices"]) == ["quarterly", "quarterly"]
    with pytest.raises(InputError, match="no series named 'sales'"):
        frequencies(["duty", "sales"])


def test_search_takes_wildcards_as_text(database):
    store(database, made([1], name="Rate %"), made([1], name="rates"))
    assert [row.name for row in read(database, list_series, "E %", 10, 0)[0]] == ["Rate %"]
    assert read(database, list_series, "%", 10, 0)[1] == 1
