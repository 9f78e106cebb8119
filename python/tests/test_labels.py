"""The labels of pandas and Polars count, and none is dropped in silence."""

import kcs
import numpy as np
import pandas as pd
import polars as pl
import pytest

pytestmark = pytest.mark.filterwarnings("error")
FRAMES = [pd.DataFrame, pl.DataFrame]


def test_a_series_of_values_goes_by_label():
    assert kcs.Coverage([{"n"}, {"s"}], pd.Series({"s": 5, "n": 2}))([0]) == 2
    assert kcs.Coverage([{0}, {1}], pd.Series({1: 5, 0: 2}))([0]) == 2
    assert kcs.Coverage({"first": ["north"], "second": ["north", "south"]})([1]) == 2


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    "kind", [kcs.Coverage, kcs.ProbabilisticCoverage, kcs.FacilityLocation, kcs.Concave]
)
def test_columns_go_by_label_and_rows_are_items(frame, kind):
    table = frame({"n": [1, 1, 0], "s": [0, 0, 1]})
    assert len(kind(table)) == 3 and kind(table)([0, 2]) == pytest.approx(2)
    for values in ({"n": 5}, pd.Series({"s": 1, "n": 5}), [5, 1], pd.Series([5, 1]), {0: 5}):
        objective = kind(table, values=values)
        assert [objective([0]), objective([2])] == pytest.approx([5, 1])
    with pytest.warns(UserWarning, match="'North'.*'n', 's'"):
        kind(table, values={"North": 5})


def test_items_in_two_orders_give_a_warning():
    values = pd.Series({"a": 1, "b": 2})
    assert (kcs.Linear(values) + kcs.Linear(values))([0]) == 2
    with pytest.warns(UserWarning, match="two orders"):
        kcs.Linear(values) + kcs.Linear(values[::-1])
    with pytest.warns(UserWarning, match="two orders"):
        kcs.maximize(kcs.Linear(values), values[::-1], 2)


@pytest.mark.parametrize("frame", FRAMES)
def test_quotas(frame):
    table = frame({"v": [9, 8, 7], "day": np.array(["2026-01-01"] * 3, "M8[ms]"), "k": [*"aab"]})
    with pytest.warns(UserWarning, match="'day'.*'2026-01-01'"):
        kcs.select(table, "v", at_most={"day": {"2026-01-01": 1}})
    assert len(kcs.select(table, "v", at_most={"day": {pd.Timestamp("2026-01-01"): 1}})) == 1
    assert len(kcs.select(table, "v", at_most={"k": pd.Series({"b": 0, "a": 1})})) == 1
    assert len(kcs.select(table, "v", pd.Series({"v": 16}))) == 2


def test_a_series_whose_labels_say_nothing_goes_by_position():
    named = pd.Series({"a": 5, "b": 2})
    assert kcs.Coverage([{0}, {1}], named)([0]) == 5
    assert kcs.FacilityLocation(pd.DataFrame(np.eye(2)), named)([0]) == 5
    table = pd.DataFrame(np.eye(2), columns=["n", "s"])
    assert kcs.FacilityLocation(table, pd.Series([5, 2], [7, 3]))([0]) == 5
    with pytest.warns(UserWarning, match="'a'.*by position"):
        assert kcs.FacilityLocation(table, named)([0]) == 5
    twice = pd.DataFrame(np.eye(2), columns=["n", "n"])
    assert kcs.FacilityLocation(twice, pd.Series([5, 2], twice.columns))([0]) == 5
