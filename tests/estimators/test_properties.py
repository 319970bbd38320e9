"""Seeded properties of the exact likelihood, checked against dense linear algebra."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, stats
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.arima_process import arma_acovf

import course_lib as cl

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.FitWarning")
ORDERS = [(1, 0), (3, 0), (0, 2), (1, 1), (3, 1), (1, 3), (2, 2)]


def draw(seed, n=60, d=0):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(cl.simulate_arima(n, 0.6, paths=2, seed=rng), columns=["a", "b"])
    errors = cl.simulate_arima(n, rng.uniform(0.2, 0.8), rng.uniform(0, 0.6), d=d, seed=rng)
    return 1 + X @ [2, -1] + errors, X


def dense(errors, ar, ma, sigma2, difference=(1,)):
    """The log-density of the observed errors, given the first ones that differencing uses up."""
    errors, lost = np.asarray(errors), len(difference) - 1
    n = len(errors)
    operator = linalg.toeplitz(np.pad(difference, (0, n - lost - 1)), np.zeros(n))[lost:]
    summing = np.linalg.inv(operator[:, lost:])
    gamma = summing @ linalg.toeplitz(arma_acovf(ar, ma, n - lost, sigma2)) @ summing.T
    centred = errors[lost:] + summing @ operator[:, :lost] @ errors[:lost]
    seen = ~np.isnan(centred)
    factor = stats.Covariance.from_cholesky(np.linalg.cholesky(gamma[np.ix_(seen, seen)]))
    return stats.multivariate_normal(cov=factor).logpdf(centred[seen])


def polynomials(fit):
    return np.r_[1, -fit.params.filter(regex="^ar")], np.r_[1, fit.params.filter(regex="^ma")]


@pytest.mark.parametrize("gaps", [[], [3, 4, 5, 20, 58]])
@pytest.mark.parametrize("d", [0, 1, 2])
@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_likelihood_is_the_multivariate_normal_one(p, d, q, gaps):
    y, X = draw(10 * p + q, d=d)
    y[gaps[:3]], X.loc[gaps[3:], "a"] = np.nan, np.nan
    fit = cl.arima_errors(y, X, (p, d, q))
    errors = y - X @ fit.params[["a", "b"]] - fit.params.get("intercept", 0)
    expected = dense(errors, *polynomials(fit), fit.sigma2, np.atleast_1d(np.poly([1] * d)))
    assert fit.llf == approx(expected, abs=1e-5)
    assert fit.nobs == fit.resid.count() == 60 - d - len(gaps)
    assert (fit.resid**2).mean() == approx(fit.sigma2, rel=1e-5)


@pytest.mark.parametrize("gaps", [[], [7, 8, 30, 34]])
def test_seasonal_likelihood_is_the_multivariate_normal_one(gaps):
    y, X = draw(1, 80)
    y[gaps] = np.nan
    fit = cl.arima_errors(y, X, (1, 0, 0), (1, 1, 1, 4))
    ar = np.convolve([1, -fit.params["ar1"]], [1, 0, 0, 0, -fit.params["sar1"]])
    ma = [1, 0, 0, 0, fit.params["sma1"]]
    assert fit.llf == approx(dense(fit.errors, ar, ma, fit.sigma2, [1, 0, 0, 0, -1]), abs=1e-5)
    assert (fit.resid**2).mean() == approx(fit.sigma2, rel=1e-5)


@pytest.mark.parametrize("order", [(2, 0, 2), (3, 0, 2)])
def test_peaks_above_rs_are_real(mortality, order):
    fit = cl.arima_errors(*mortality, order)
    assert fit.llf == approx(dense(fit.errors, *polynomials(fit), fit.sigma2), abs=1e-6)


def test_the_shortcuts_for_long_series_are_exact():
    fit = cl.arima_errors(*draw(3, 2100), (1, 0, 2))
    assert fit.converged
    assert fit.llf == approx(dense(fit.errors, *polynomials(fit), fit.sigma2), abs=1e-6)


def test_covariance_is_the_inverse_hessian_of_the_full_likelihood():
    y, X = draw(5)
    fit = cl.arima_errors(y, X, (1, 0, 1))

    def llf(v):
        return dense(y - v[2] - X @ v[3:5], [1, -v[0]], [1, v[1]], v[5])

    expected = np.linalg.inv(-approx_hess3(np.r_[fit.params, fit.sigma2], llf))[:5, :5]
    assert fit.cov_params().to_numpy() == approx(expected, rel=2e-3, abs=1e-6)


ESTIMATORS = {
    "ols": cl.ols,
    "cochrane_orcutt": cl.cochrane_orcutt,
    "prais_winsten": cl.prais_winsten,
    "hildreth_lu": cl.hildreth_lu,
    "arma": lambda y, X: cl.arima_errors(y, X, (1, 0, 1)),
    "arima": lambda y, X: cl.arima_errors(y, X, (0, 1, 1)),
}


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("y_unit", "x_unit", "origin"), [(1e-8, 1e8, 0), (1e8, 1e-8, 0), (1, 1, 1e8), (1e8, 1e8, -1e8)]
)
def test_units_origin_and_column_order_do_not_matter(estimator, y_unit, x_unit, origin):
    y, X = draw(2, 100)
    plain = ESTIMATORS[estimator](y, X)
    moved = ESTIMATORS[estimator](y * y_unit + origin, (X * [x_unit, 1] + origin)[["b", "a"]])
    assert moved.llf + moved.nobs * np.log(y_unit) == approx(plain.llf, abs=1e-4)
    assert moved.params["a"] * x_unit / y_unit == approx(plain.params["a"], rel=1e-4)
    names = plain.params.index.drop("intercept", errors="ignore")
    assert moved.tvalues[names].tolist() == approx(plain.tvalues[names].tolist(), rel=1e-3)


@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_arima_is_arma_on_the_differences(p, q):
    y, X = draw(p + 10 * q, d=1)
    levels = cl.arima_errors(y, X, (p, 1, q), drift=True)
    changes = cl.arima_errors(y.diff(), X.diff(), (p, 0, q))
    assert levels.llf == approx(changes.llf, abs=1e-5)
    assert levels.params.tolist() == approx(changes.params.tolist(), abs=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_larger_model_never_has_a_lower_likelihood(seed):
    y, X = draw(seed, 40 + 50 * seed)
    llf = np.array([[cl.arima_errors(y, X, (p, 0, q)).llf for q in range(3)] for p in range(3)])
    assert np.diff(llf, axis=0).min() > -1e-6
    assert np.diff(llf, axis=1).min() > -1e-6
    table = cl.select_order(y, X, 2, 2)
    assert table["aicc"].is_monotonic_increasing
    assert table["llf"].tolist() == approx(llf[table["p"], table["q"]].tolist(), abs=1e-3)
