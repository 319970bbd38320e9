import numpy as np
import pandas as pd
import pytest

import course_lib as cl
from course_lib.data.time_grid import continue_grid, regular_grid

ESTIMATORS = [
    cl.ols,
    cl.cochrane_orcutt,
    cl.prais_winsten,
    cl.hildreth_lu,
    cl.arima_errors,
    cl.select_order,
    cl.lagged_regression,
    cl.transfer_function,
]
BAD = {
    "lengths must be equal": lambda y, X: (y, X.iloc[1:]),
    "indexes of y and [xX] do not match": lambda y, X: (y, X.shift(1, freq="MS")),
    "duplicates, first at 2000-01-01": lambda y, X: (
        y.iloc[[0, *range(50)]],
        X.iloc[[0, *range(50)]],
    ),
    "sort_index": lambda y, X: (y.iloc[::-1], X.iloc[::-1]),
    "'b' holds the text 'n/a'": lambda y, X: (y, X.assign(b="n/a")),
    "'b' is infinite at 2000-01-01": lambda y, X: (y, X.assign(b=np.inf)),
    "'b' holds datetime": lambda y, X: (y, X.assign(b=X.index)),
    "'c(_lag0)?' is collinear with .*'a": lambda y, X: (y, X.assign(c=2 * X["a"] + 1)),
    "'c(_lag0)?' is constant": lambda y, X: (y, X.assign(c=0.1)),
    "'y' is constant": lambda y, X: (0 * y + 0.1, X),
    "Too few rows": lambda y, X: (y.iloc[:3], X.iloc[:3]),
    "y must be one series": lambda y, X: (X, X),
    "'a' would stand for two": lambda y, X: (y, X.set_axis(["a", "a"], axis=1)),
}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("message", BAD)
def test_bad_data_gets_its_cause(simulated, estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator(*BAD[message](*simulated[:2]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": (-1, 0, 0)}, "order p must be non-negative"),
        ({"order": (1.5, 0, 0)}, "whole number"),
        ({"order": (1, 0)}, "three numbers"),
        ({"order": (1000, 0, 0)}, "too large"),
        ({"seasonal_order": (1, 0, 0, 1)}, "period m must be at least 2"),
        ({"seasonal_order": (0, 1, 0, 119)}, "Too few rows"),
        ({"order": (0, 2, 0), "drift": True}, "Differencing removes 'drift'"),
    ],
)
def test_bad_orders(simulated, arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.arima_errors(*simulated[:2], **arguments)


def test_what_differencing_removes_is_named(simulated):
    y, X, _ = simulated
    with pytest.raises(ValueError, match="Differencing removes 'january'"):
        cl.arima_errors(y, X.assign(january=y.index.month == 1), seasonal_order=(0, 1, 0, 12))
    with pytest.raises(ValueError, match="Differencing removes 'time'"):
        cl.arima_errors(y, X.assign(time=2000 + np.arange(120) / 12), (0, 2, 0))
    with pytest.raises(ValueError, match="season is missing in every year"):
        cl.arima_errors(y.where(y.index.month != 6), X, seasonal_order=(0, 1, 0, 12))
    with pytest.raises(ValueError, match="fits y exactly"):
        cl.arima_errors(X["a"] * 2, X)


def test_arrays_nullable_columns_and_lists_are_accepted(simulated):
    y, X, _ = simulated
    expected = cl.ols(y, X).params.tolist()
    assert cl.ols(y.tolist(), X.to_numpy()).params.to_dict() == dict(
        zip(["intercept", "x1", "x2"], expected, strict=True)
    )
    assert cl.ols(y.astype("Float64"), X.astype(object)).params.tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    "freq", ["YS", "YE", "QS", "QE", "MS", "ME", "BME", "W-WED", "D", "B", "h", "15min"]
)
def test_skipped_dates_are_put_back(freq):
    full = pd.date_range("2001-01-01", periods=30, freq=freq)
    grid = regular_grid(pd.DatetimeIndex(full[:25].delete([3, 4, 11]).to_numpy()))
    assert grid.append(continue_grid(grid, 5)).equals(full)


@pytest.mark.parametrize(
    "full", [pd.period_range("2001Q1", periods=9, freq="Q"), pd.Index(range(1900, 1945, 5))]
)
def test_skipped_periods_and_years_are_put_back(full):
    grid = regular_grid(full[:7].delete(2))
    assert grid.append(continue_grid(grid, 2)).equals(full)


def test_irregular_times_are_refused():
    with pytest.raises(ValueError, match="not evenly spaced"):
        regular_grid(pd.to_datetime(["2001-01-01", "2001-01-02", "2001-07-19"]))


@pytest.mark.parametrize("name", cl.datasets())
def test_bundled_sets_are_complete_and_described(name):
    from course_lib.locations import DATA

    data, described = cl.load(name), (DATA / "README.md").read_text(encoding="utf-8")
    assert isinstance(data.index, pd.RangeIndex) or data.index.freq is not None
    assert data.notna().all(axis=None)
    assert f"| `{name}` | {len(data)} " in described
    assert all(f"`{column}`" in described for column in data)


def test_an_unknown_set_lists_the_known_ones():
    with pytest.raises(ValueError, match="fish"):
        cl.load("../fish")
