import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from statsmodels.stats.diagnostic import acorr_breusch_godfrey, acorr_ljungbox

import course_lib as cl
from course_lib.checking import diagnostics


def test_ljung_box_loses_a_degree_of_freedom_for_each_arma_coefficient_only(mortality):
    fit = cl.arima_errors(*mortality, (2, 0, 0))
    expected = acorr_ljungbox(fit.resid, 12, model_df=2).loc[3:]
    assert cl.ljung_box(fit, 12)[["statistic", "pvalue"]].to_numpy() == approx(expected.to_numpy())


@pytest.mark.filterwarnings("ignore:acorr_breusch_godfrey:FutureWarning")
def test_breusch_godfrey_matches_statsmodels(simulated):
    y, X, _ = simulated
    expected = acorr_breusch_godfrey(sm.OLS(y, sm.add_constant(X)).fit(), 3)
    assert cl.breusch_godfrey(cl.ols(y, X), 3) == approx(tuple(expected)[:2])


def test_runs_by_algebra():
    # Five of each sign in two runs: the mean is 6 and the variance 20/9.
    assert cl.runs_test([1] * 5 + [-1] * 5).statistic == approx(-4 / np.sqrt(20 / 9))


def test_durbin_watsons_approximation_meets_its_exact_value(monkeypatch):
    fit = cl.ols(cl.simulate_arima(600, 0.03, seed=1), np.arange(600))
    exact = cl.durbin_watson(fit)
    monkeypatch.setattr(diagnostics, "MOST_ROWS_FOR_EXACT_P", 10)
    assert cl.durbin_watson(fit) == approx(exact, abs=0.005)


def test_only_valid_tests_are_offered(fish):
    lagged = cl.lagged_regression(fish["rec"], fish["soi"], [5], [1])
    assert "Durbin–Watson" not in cl.residual_tests(lagged).index
    with pytest.raises(ValueError, match="least-squares fit"):
        cl.breusch_godfrey(cl.arima_errors(fish["soi"]))


@pytest.mark.parametrize(("d", "verdict"), [(0, "stationary"), (1, "differencing")])
def test_stationarity_tests_tell_a_walk_from_an_ar1(d, verdict):
    z = cl.simulate_arima(500, 0.3, d=d, seed=2)
    z[20] = np.nan
    assert cl.stationarity_tests(z)["suggests"].tolist() == [verdict] * 2


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("regressors", [1, 3])
def test_adf_on_a_regressions_residuals_is_engle_and_grangers(regressors):
    walks = cl.simulate_arima(100, d=1, paths=regressors + 1, seed=1)
    ours = cl.stationarity_tests(cl.ols(walks[:, 0], walks[:, 1:])).loc["ADF"]
    assert ours.iloc[:2].tolist() == approx(tuple(sm.tsa.coint(walks[:, 0], walks[:, 1:]))[:2])


def rejections(phi, missing, repeats):
    rng, series = np.random.default_rng(0), cl.simulate_arima(300, phi, paths=repeats, seed=1).T
    gappy = [np.where(missing(rng), np.nan, z) for z in series]
    return np.mean([cl.ljung_box(z, 10)["pvalue"].iloc[-1] < 0.05 for z in gappy])


@pytest.mark.parametrize(
    "missing",
    [
        lambda rng: rng.random(300) < 0.4,
        lambda rng: np.arange(300) % 7 > 4,
        lambda rng: np.arange(300) % 2 == 0,
    ],
    ids=["at random", "weekends", "every other"],
)
def test_ljung_box_keeps_its_size_with_gaps(missing):
    assert 0.025 < rejections(0, missing, 600) < 0.08


def test_ljung_box_keeps_its_power_with_gaps():
    assert rejections(0.3, lambda rng: rng.random(300) < 0.3, 100) > 0.55


def test_durbin_watson_stays_near_two_with_gaps():
    z = cl.simulate_arima(900, seed=1)
    z[::3] = np.nan
    assert cl.durbin_watson(cl.ols(z)).statistic == approx(2, abs=0.2)


@pytest.mark.parametrize(("d", "verdict"), [(0, "stationary"), (1, "differencing")])
def test_stationarity_tests_use_the_rows_between_many_gaps(d, verdict):
    z = cl.simulate_arima(500, 0.3, d=d, seed=2)
    z[::6] = np.nan
    assert cl.stationarity_tests(z)["suggests"].tolist() == [verdict] * 2


@pytest.mark.parametrize(
    ("index", "lags"),
    [
        (pd.RangeIndex(480), 20),
        (pd.RangeIndex(480, name="week"), 104),
        (pd.date_range("2000", periods=480, freq="MS"), 24),
        (pd.period_range("2000", periods=480, freq="h"), 48),
        (pd.date_range("2000", periods=480, freq="W").strftime("%Y-%m-%d"), 104),
        (pd.date_range("2000", periods=110, freq="W"), 52),
        (2000 + pd.RangeIndex(480) / 12, 24),
    ],
)
def test_default_tests_reach_the_season(index, lags):
    z = pd.Series(cl.simulate_arima(len(index), seed=1), index)
    for source in z, cl.arima_errors(z):
        assert cl.residual_tests(source).index[-1] == f"Ljung–Box, {lags} lags"
        assert cl.ljung_box(source).index[-1] == lags


def test_a_models_own_season_counts():
    z = cl.simulate_arima(480, seed=1)  # seasonal differencing leaves r(24) = −0.5
    assert (
        cl.residual_tests(cl.arima_errors(z, None, (1, 0, 0), (0, 1, 0, 24)))["pvalue"].iloc[-1]
        < 1e-6
    )
