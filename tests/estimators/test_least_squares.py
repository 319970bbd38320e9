"""OLS, GLS, the feasible estimators and lagged regression, against statsmodels and algebra."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy.linalg import toeplitz

import course_lib as cl


def test_ols_matches_statsmodels(simulated):
    y, X, future = simulated
    ours, theirs = cl.ols(y, X), sm.OLS(y, sm.add_constant(X)).fit()
    assert ours.conf_int().to_numpy() == approx(theirs.conf_int().to_numpy())
    assert ours.pvalues.tolist() == approx(theirs.pvalues.tolist())
    assert (ours.llf, ours.aic) == approx((theirs.llf, theirs.aic + 2))
    interval = theirs.get_prediction(sm.add_constant(future)).conf_int(obs=True)
    assert ours.forecast(future)[["lower", "upper"]].to_numpy() == approx(interval)


def test_gls_matches_statsmodels_and_forecasts_with_a_larger_gamma(simulated):
    y, X, future = simulated
    gamma = toeplitz(0.6 ** np.arange(126))
    ours, theirs = cl.gls(y, X, gamma), sm.GLS(y, sm.add_constant(X), gamma[:120, :120]).fit()
    assert [*ours.params, *ours.bse, ours.llf] == approx([*theirs.params, *theirs.bse, theirs.llf])
    carried = (
        ours.forecast(future)["mean"] - ours.params["intercept"] - future @ ours.params[["a", "b"]]
    )
    assert carried.tolist() == approx(ours.errors.iloc[-1] * 0.6 ** np.arange(1, 7))
    with pytest.raises(ValueError, match="126 rows"):
        cl.gls(y, X, gamma[:120, :120]).forecast(future)
    with pytest.raises(ValueError, match="positive definite"):
        cl.gls(y, X, np.ones((120, 120)))


def test_one_step_cochrane_orcutt_is_two_regressions(company):
    y, x = company
    e = sm.OLS(y, sm.add_constant(x)).fit().resid.to_numpy()
    phi = e[1:] @ e[:-1] / (e[:-1] @ e[:-1])
    star = sm.OLS((y - phi * y.shift())[1:], sm.add_constant(x - phi * x.shift())[1:]).fit()
    fit = cl.cochrane_orcutt(y, x, iterate=False)
    assert fit.params.tolist() == approx(
        [phi, star.params.iloc[0] / (1 - phi), star.params.iloc[1]]
    )
    assert fit.bse.tolist() == approx(
        [np.sqrt((1 - phi**2) / 20), star.bse.iloc[0] / (1 - phi), star.bse.iloc[1]]
    )
    assert fit.resid.dropna().tolist() == approx(star.resid.tolist())


def test_each_round_lowers_the_sum_of_squares(company):
    history = cl.cochrane_orcutt(*company).history
    assert history["rss"].diff().max() < 1e-15
    with pytest.warns(cl.FitWarning, match="did not converge in 5 rounds"):
        assert not cl.cochrane_orcutt(*company, max_iter=5).converged


def test_no_row_is_joined_across_a_gap(simulated):
    y, X, _ = simulated
    y.iloc[50] = np.nan
    fit = cl.cochrane_orcutt(y, X, p=2)
    assert np.flatnonzero(fit.resid.isna()).tolist() == [0, 1, 50, 51, 52]
    assert fit.nobs == 115
    lagged = cl.lagged_regression(y, X["a"], [0, 3], [2])
    assert np.flatnonzero(lagged.resid.isna()).tolist() == [0, 1, 2, 50, 52]


def test_prais_winsten_is_gls_at_its_own_phi_even_with_gaps(simulated):
    y, X, _ = simulated
    y.iloc[[0, 30, 31]] = np.nan
    fit = cl.prais_winsten(y, X, p=2)
    known = cl.gls(y, X, toeplitz(cl.arma_autocovariance(fit.params[:2], max_lag=119)))
    assert [*fit.params[2:], *fit.bse[2:], fit.llf] == approx(
        [*known.params, *known.bse, known.llf]
    )


def test_jees_extension_comes_close_to_maximum_likelihood():
    x = cl.simulate_arima(1500, 0.5, seed=1)
    y = 2 * x + cl.simulate_arima(1500, theta=0.6, seed=2)
    exact = cl.arima_errors(y, x, (0, 0, 1))
    fit = cl.cochrane_orcutt(y, x, p=0, q=1, truncation=15)
    assert fit.nobs == 1485
    assert fit.filter == approx((-fit.params["ma1"]) ** np.arange(16))
    assert ((fit.params - exact.params) / exact.bse).abs().max() < 0.3
    chosen = cl.cochrane_orcutt(y, x, p=1, q=1, reidentify=True)
    assert list(chosen.params.index) == ["ma1", "intercept", "x"]


def test_hildreth_lu_finds_the_lowest_point_of_the_curve(simulated):
    y, X, _ = simulated
    fit = cl.hildreth_lu(y, X)
    assert fit.history["rss"].iloc[0] <= cl.sum_of_squares_curve(y, X).min()
    assert cl.sum_of_squares_curve(y, X, [0]).iloc[0] == approx(
        (cl.ols(y[1:], X[1:]).resid ** 2).sum()
    )


def test_explosive_errors_warn_or_say_what_to_do():
    y = 1.1 ** np.arange(60) + cl.simulate_arima(60, seed=1)
    with pytest.warns(cl.FitWarning, match="unit circle"):
        fit = cl.cochrane_orcutt(y)
    assert fit.forecast(steps=1)["mean"].iloc[0] == approx(1.1**60, rel=0.02)
    with pytest.raises(ValueError, match="Difference instead"):
        cl.prais_winsten(y)
    with pytest.warns(cl.FitWarning):
        assert not cl.hildreth_lu(y).converged


def test_lagged_regression_with_several_inputs_on_a_common_sample(simulated):
    y, X, _ = simulated
    fit = cl.lagged_regression(y, X, {"a": [0, 1], "b": 2}, order=(1, 0, 0), drop_first=4)
    by_hand = pd.DataFrame({"a_lag0": X["a"], "a_lag1": X["a"].shift(), "b_lag2": X["b"].shift(2)})
    pd.testing.assert_series_equal(fit.params, cl.arima_errors(y[4:], by_hand[4:]).params)


def test_prewhitening_after_differencing_has_no_false_spike():
    x, y = 1e4 + cl.simulate_arima(300, 0.5, d=1, paths=2, seed=4).T
    white = cl.prewhiten(x, y, (1, 1, 0))
    assert white.x.index[0] == 2
    assert white.ccf().abs().max() < 0.2


def test_prewhitened_weights_recover_the_impulse_response():
    x = pd.Series(cl.simulate_arima(20000, 0.7, 0.4, seed=5))
    y = 3 * x.shift(2) - x.shift(3) + cl.simulate_arima(20000, 0.5, seed=6)
    assert cl.prewhiten(x, y, (1, 0, 1)).weights(4).tolist() == approx([0, 0, 3, -1, 0], abs=0.08)
