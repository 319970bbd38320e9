"""Names, times and types keep their meaning, whatever container they come in."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import course_lib as cl

MONTHS = pd.date_range("2000", periods=126, freq="MS")
TIMES = {
    "iso": MONTHS.strftime("%Y-%m-%d"),
    "day first": MONTHS.strftime("%d/%m/%Y"),
    "month first": MONTHS.strftime("%m/%d/%Y"),
    "in words": MONTHS.strftime("%b %Y"),
    "2000M01": MONTHS.strftime("%YM%m"),
    "quarters": pd.period_range("1980Q1", periods=126, freq="Q").astype(str),
    "years as text": pd.Index([str(year) for year in range(1800, 1926)]),
    "date objects": pd.Index(MONTHS.date),
    "period objects": MONTHS.to_period().astype(object),
    "categories": pd.CategoricalIndex(MONTHS.strftime("%Y-%m")),
    "decimal years": pd.Index(2000 + np.arange(126) / 12),
    "rounded years": pd.Index((2000.04 + np.arange(126) / 12).round(2)),
    "durations": pd.to_timedelta(np.arange(126), "h"),
    "year and month": pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]),
    "one country": pd.MultiIndex.from_product([["NZ"], MONTHS]),
}


@pytest.mark.parametrize("kind", TIMES)
def test_every_kind_of_time_is_checked_and_continued(simulated, kind):
    y, X, future = simulated
    expected, with_gap = cl.arima_errors(y, X), cl.arima_errors(y.mask(y.index == y.index[40]), X)
    index = TIMES[kind]
    y, X = y.set_axis(index[:120]), X.set_axis(index[:120])
    fit = cl.arima_errors(y, X)
    assert fit.resid.index.equals(y.index)
    whole = pd.concat([X, future.set_axis(index[120:])])
    assert fit.forecast(whole).to_numpy() == approx(expected.forecast(future).to_numpy())
    for call in cl.arima_errors, lambda y, _: cl.acf(y), lambda y, _: cl.ar_filter(y, 0.5):
        with pytest.raises(ValueError, match="time order"):
            call(y.iloc[::-1], X.iloc[::-1])
    kept = np.arange(120) != 40
    with pytest.warns(cl.FitWarning, match="skips 1 period"):
        assert cl.arima_errors(y[kept], X[kept]).llf == approx(with_gap.llf)
    with pytest.warns(cl.FitWarning, match="skips 1 period"):
        assert np.isnan(cl.ar_filter(y[kept], 0.5).iloc[40])


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ([*MONTHS[:11].strftime("%Y-%m"), "Total"], "'total' among its dates"),
        (MONTHS[:12].strftime("%d/%m/%Y"), "ambiguous"),
        (np.sort(np.random.default_rng(0).random(12)), "not evenly spaced"),
        (pd.MultiIndex.from_product([["NZ", "UK"], MONTHS[:6]]), "several series"),
    ],
)
def test_times_that_cannot_be_trusted(index, message):
    with pytest.raises(ValueError, match=message):
        cl.ols(pd.Series(np.arange(12.0) ** 2, index))


def test_labels_that_are_not_times_are_consecutive():
    fit = cl.ols(pd.Series([1.0, 3, 2, 6], list("dcba")))
    assert fit.forecast(1)["mean"].to_dict() == approx({4: 3})


class ForeignTable:
    """Stands for polars or Arrow: named columns, and no index."""

    def __init__(self, frame):
        self.frame, self.columns = frame, list(frame)

    def __getitem__(self, name):
        return self.frame[name].tolist()


CONTAINERS = {
    "dictionary": lambda frame: frame.to_dict("list"),
    "records": lambda frame: frame.to_dict("records"),
    "structured array": lambda frame: frame.to_records(index=False),
    "named tuples": lambda frame: [
        namedtuple("Row", list(frame))(*row) for row in frame.to_numpy()
    ],
    "list of series": lambda frame: [frame[name] for name in frame],
    "foreign table": ForeignTable,
}


@pytest.mark.parametrize("fitted_as", CONTAINERS)
@pytest.mark.parametrize("continued_as", CONTAINERS)
def test_names_are_matched_in_every_container(simulated, fitted_as, continued_as):
    y, X, future = simulated
    expected = cl.ols(y, X).forecast(future[:2])
    fit = cl.ols(y, CONTAINERS[fitted_as](X))
    pd.testing.assert_frame_equal(
        fit.forecast(CONTAINERS[continued_as](future[["b", "a"]][:2])), expected
    )
    with pytest.raises(ValueError, match=r"\['b'\]"):
        fit.forecast(CONTAINERS[continued_as](future.rename(columns={"b": "c"})))


def test_one_row_of_named_values(simulated):
    fit = cl.ols(*simulated[:2])
    for row in {"b": 1.0, "a": 0.0}, pd.Series({"b": 1.0, "a": 0.0}):
        assert fit.forecast(row)["mean"].tolist() == approx([fit.params[["intercept", "b"]].sum()])


def test_an_array_after_a_dictionary_is_taken_in_order_with_a_warning(simulated):
    y, X, future = simulated
    with pytest.warns(cl.FitWarning, match="any order"):
        ahead = cl.ols(y, X.to_dict("list")).forecast(future.to_numpy())
    pd.testing.assert_frame_equal(ahead, cl.ols(y, X).forecast(future))


def test_settings_in_a_series_are_matched_by_name(simulated):
    y, X, _ = simulated
    lags = pd.Series({"b": 2, "a": 0})
    assert list(cl.lagged_regression(y, X, lags).params.index[1:]) == ["a_lag0", "b_lag2"]
    assert [each.delay for each in cl.transfer_function(y, X, lags, r=0).inputs] == [0, 2]
    with pytest.raises(ValueError, match="indexes of x and X"):
        cl.transfer_function(y.to_numpy(), X["a"], X=X["b"].shift(1, freq="MS"))


FORMS = {
    "dated": lambda data: data,
    "numbered": lambda data: data.reset_index(drop=True),
    "array": lambda data: data.to_numpy(),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_sample_is_never_taken_for_the_future(simulated, form):
    y, X, future = simulated
    expected, whole = cl.arima_errors(y, X).forecast(future), FORMS[form](pd.concat([X, future]))
    fit = cl.arima_errors(FORMS[form](y), whole[:120])
    assert fit.forecast(whole).to_numpy() == approx(expected.to_numpy())
    assert fit.forecast(whole, steps=2).to_numpy() == approx(expected[:2].to_numpy())
    with pytest.raises(ValueError, match="no future|sample's own"):
        fit.forecast(whole[:120], steps=3)


def test_a_sample_cut_from_the_middle_of_a_numbered_table(simulated):
    y, X, future = simulated
    whole = pd.concat([X, future], ignore_index=True)
    fit = cl.ols(y.reset_index(drop=True)[7:], whole[7:120])
    assert fit.forecast(whole).equals(fit.forecast(whole[120:]))


def test_a_trend_that_starts_again_is_noticed_but_a_whole_cycle_is_not(simulated):
    y = simulated[0].to_numpy()
    with pytest.warns(cl.FitWarning, match="start again"):
        cl.ols(y, np.arange(120)).forecast(np.arange(6))
    waves = cl.fourier(120, 12, 1)
    fit = cl.ols(y, waves)
    assert fit.forecast(waves).to_numpy()[:6] == approx(
        fit.forecast(cl.fourier(120, 12, 1, steps=6)).to_numpy()
    )
    with pytest.warns(cl.FitWarning, match="start again"):
        cl.ols(y[:115], waves[:115]).forecast(waves[:6])


def test_a_holiday_in_the_future_is_skipped():
    days = pd.bdate_range("2000-01-10", periods=106)
    x = pd.Series(cl.simulate_arima(106, seed=1), days, name="x")
    y = (2 * x + cl.simulate_arima(106, 0.7, seed=2))[:100].rename("y")
    fit, future = cl.arima_errors(y, x[:100]), x[100:]
    for holiday in days[100], days[102]:
        ahead = fit.forecast(future.drop(holiday))
        pd.testing.assert_frame_equal(ahead, fit.forecast(future).drop(holiday), check_freq=False)
    for needs_it in cl.transfer_function(y, x[:100]), cl.lagged_regression(y, x[:100], [0], [1]):
        with pytest.raises(ValueError, match="needs a value of 'x'"):
            needs_it.forecast(future.drop(days[102]))


def test_masked_values_are_gaps(simulated):
    y, X, _ = simulated
    hidden = np.arange(120) % 17 == 5
    expected = cl.arima_errors(y.mask(hidden), X["a"]).llf
    assert cl.arima_errors(np.ma.array(y, mask=hidden), X["a"].to_numpy()).llf == approx(expected)
    for masked in (column := np.ma.array(X["a"], mask=hidden)), column[:, None], {"a": column}:
        assert cl.arima_errors(y.to_numpy(), masked).llf == approx(expected)


def test_categories_are_not_amounts(simulated):
    y, X, _ = simulated
    month = pd.Categorical(y.index.month)
    for regressors in X.assign(month=month), month, pd.CategoricalIndex(month), {"month": month}:
        with pytest.raises(ValueError, match="get_dummies"):
            cl.ols(y, regressors)
    late = 1 * (y.index.year > 2005)
    assert cl.ols(y, pd.Categorical(late)).llf == approx(cl.ols(y, late).llf)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y, X: cl.ols("y ~ a + b", X), "Formulas"),
        (lambda y, X: cl.arima_errors(y, X, ([1, 3], 0, 0)), "Subsets of lags"),
        (lambda y, X: cl.arima_errors(y, X, seasonal_order=([1, 2], 0, 0, 12)), "Subsets of lags"),
        (lambda y, X: cl.cochrane_orcutt(y, X, (1, 0, 0)), "use cl.arima_errors"),
        (lambda y, X: cl.prais_winsten(y, X, [1, 12]), "Subsets of lags"),
        (lambda y, X: cl.ols(y, [[1, 2], [3]]), "one length"),
        (lambda y, X: cl.ols(y, {"a": [1, 2], "b": [3]}), "one length"),
        (lambda y, X: cl.ols(y, X, hac_lags="yes"), '"auto"'),
        (lambda y, X: cl.ols(y, X).conf_int("95%"), "alpha must"),
        (lambda y, X: cl.ols(y).forecast(2.5), "steps must be a whole number"),
        (lambda y, X: cl.ols(y).simulate(seed="a"), "seed must"),
        (lambda y, X: cl.ols(y, X).predict(X_new=X), "use forecast"),
        (lambda y, X: cl.arima_errors(y, X, drift="no"), "True or False"),
        (lambda y, X: cl.audit(y), "takes a fit"),
    ],
)
def test_errors_are_our_own(simulated, call, message):
    with pytest.raises(ValueError, match=message):
        call(*simulated[:2])


def test_numpy_integers_count(simulated):
    assert len(cl.arima_errors(simulated[0]).forecast(np.int64(2))) == 2


def test_an_index_given_as_the_regressor_keeps_its_released_name():
    level = cl.load("lake_huron")["level"]
    assert list(cl.ols(level, level.index).params.index) == ["intercept", "x"]
