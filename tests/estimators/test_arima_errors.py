"""The traps that default calls fall into, and the warnings on doubtful fits."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.datasets import nile

import course_lib as cl
from course_lib.likelihood import climbing


@pytest.mark.parametrize("unit", [1, 100])
def test_nile_ma1_does_not_depend_on_units(unit):
    fit = cl.arima_errors(unit * nile.load().data["volume"], None, (0, 1, 1))
    assert fit.params["ma1"] == approx(-0.733, abs=5e-4)


def test_a_one_point_dummy_has_the_standard_error_that_algebra_gives():
    y, pulse = cl.simulate_arima(400, 0.6, seed=1), np.arange(400) == 200
    fit = cl.arima_errors(y, pulse, (1, 0, 0))
    assert fit.bse["x"] == approx(np.sqrt(fit.sigma2 / (1 + fit.params["ar1"] ** 2)), rel=0.01)


def test_start_up_innovations_are_nan_and_reach_no_test():
    y = 1e6 + cl.simulate_arima(200, 0.8, d=1, seed=2)
    fit = cl.arima_errors(y, None, (0, 1, 0), (0, 1, 0, 4))
    assert fit.resid.isna().tolist() == [True] * 5 + [False] * 195
    assert cl.ljung_box(fit, 10)["pvalue"].iloc[-1] < 1e-6


def test_the_intercept_is_the_mean_not_the_recursions_constant():
    fit = cl.arima_errors(cl.load("lake_huron")["level"], None, (2, 0, 0))
    assert fit.params["intercept"] == approx(579.0473, abs=1e-3)  # R's arima


def test_dropped_rows_are_put_back_as_gaps():
    level = cl.load("lake_huron")["level"]
    level.iloc[[9, 10, 11, 39, 76]] = np.nan
    with pytest.warns(cl.FitWarning, match="skips 5 period"):
        dropped = cl.arima_errors(level.dropna())
    pd.testing.assert_series_equal(dropped.params, cl.arima_errors(level).params)
    assert dropped.resid.index.equals(level.index)


def test_information_criteria_count_sigma2(company):
    fit = cl.arima_errors(*company)
    assert fit.aic == approx(-2 * fit.llf + 8)
    assert fit.aicc == approx(fit.aic + 40 / 15)
    assert fit.bic == approx(-2 * fit.llf + 4 * np.log(20))
    assert cl.select_order(*company, 1, 0)["aicc"][0] == approx(fit.aicc)


@pytest.mark.parametrize(
    ("y", "order", "message"),
    [
        (cl.simulate_arima(600, d=1, seed=3), (1, 0, 0), "AR part has a root on or near"),
        (cl.simulate_arima(200, seed=3), (0, 1, 1), "over-differenced"),
        (cl.simulate_arima(2000, 0.9, -0.83, seed=3), (1, 0, 1), "nearly cancels"),
    ],
)
def test_doubtful_roots_give_a_fit_and_a_reason(y, order, message):
    with pytest.warns(cl.FitWarning, match=message) as caught:
        fit = cl.arima_errors(y, None, order)
    assert caught[0].filename == __file__
    assert np.isfinite(fit.llf)
    assert message in repr(fit)


def test_a_likelihood_with_no_maximum_is_not_converged():
    with pytest.warns(cl.FitWarning):
        fit = cl.arima_errors(np.sin(np.arange(100) / 3), None, (2, 0, 0))
    assert not fit.converged


def test_a_search_cut_short_is_not_converged(mortality, monkeypatch):
    for stage in ("scout", "finish"):
        monkeypatch.setattr(climbing.Climb, stage, lambda self, _: self.best)
    with pytest.warns(cl.FitWarning) as caught:
        assert not cl.arima_errors(*mortality, (2, 0, 0)).converged
    assert any("did not converge" in str(each.message) for each in caught)
