import numpy as np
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
