"""What every estimator's result can do: forecast, simulate and show itself."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.tsa.statespace.sarimax import SARIMAX

import course_lib as cl

ESTIMATORS = {
    "ols": cl.ols,
    "cochrane_orcutt": cl.cochrane_orcutt,
    "jee": lambda y, X: cl.cochrane_orcutt(y, X, p=0, q=1),
    "prais_winsten": cl.prais_winsten,
    "hildreth_lu": cl.hildreth_lu,
    "arima": lambda y, X: cl.arima_errors(y, X, (1, 1, 0), drift=True),
    "lagged": lambda y, X: cl.lagged_regression(y, X, [0, 1], [1]),
    "transfer": lambda y, X: cl.transfer_function(y, X["a"], 0, 0, 1, (1, 0, 0), X=X["b"]),
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_future_regressors_are_matched_by_name_and_date(simulated, name):
    y, X, future = simulated
    fit = ESTIMATORS[name](y, X)
    ahead = fit.forecast(future)
    assert list(ahead.columns) == ["mean", "se", "lower", "upper"]
    assert ahead.index.equals(future.index)
    assert fit.errors.index.equals(y.index) and fit.resid.index.equals(y.index)
    assert (ahead["mean"] - (3 + future @ [2, -1])).abs().max() < 4
    pd.testing.assert_frame_equal(fit.forecast(future[["b", "a"]].iloc[::-1].assign(c=1)), ahead)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).forecast(future), ahead)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_refitting_a_simulation_recovers_the_fit(simulated, name):
    y, X, future = simulated
    fit = ESTIMATORS[name](y, X)
    again = ESTIMATORS[name](fit.simulate(seed=1), X)
    assert np.abs((again.params.to_numpy() - fit.params) / fit.bse).max() < 3.5
    pd.testing.assert_series_equal(fit.simulate(seed=1), fit.simulate(seed=1))
    paths, ahead = fit.simulate_future(future, paths=4000, seed=2), fit.forecast(future)
    assert ((paths.mean(axis=1) - ahead["mean"]) / ahead["se"]).abs().max() < 0.07
    assert paths.std(axis=1).tolist() == approx(ahead["se"].tolist(), rel=0.05)


@pytest.mark.filterwarnings("ignore::course_lib.FitWarning")
@pytest.mark.parametrize("gaps", [[], [40, 117, 119]])
@pytest.mark.parametrize(
    ("order", "seasonal"),
    [((2, 0, 1), None), ((1, 1, 1), None), ((0, 2, 1), None), ((1, 0, 0), (0, 1, 1, 12))],
)
def test_forecasts_equal_the_kalman_filters(simulated, order, seasonal, gaps):
    y, X, future = simulated
    y.iloc[gaps] = np.nan
    fit = cl.arima_errors(y, X, order, seasonal)
    model = SARIMAX(
        fit.errors, order=order, seasonal_order=seasonal or (0, 0, 0, 0), use_exact_diffuse=True
    )
    theirs = model.filter(np.r_[fit.params[: fit.arma_count], fit.sigma2]).get_forecast(6)
    expected = (
        theirs.predicted_mean + future @ fit.params[["a", "b"]] + fit.params.get("intercept", 0)
    )
    ahead = fit.forecast(future)
    assert ahead["mean"].tolist() == approx(expected.tolist(), abs=1e-5)
    assert ahead["se"].tolist() == approx(theirs.se_mean.tolist(), abs=1e-5)


def test_a_random_walk_with_drift_by_algebra():
    y = pd.Series([1.0, 4, 5, 9, 9, 11], index=range(2000, 2006))
    fit = cl.arima_errors(y, None, (0, 1, 0), drift=True)
    ahead = fit.forecast(steps=2)
    assert ahead["mean"].to_dict() == approx({2006: 13, 2007: 15})
    assert ahead["se"].tolist() == approx(np.sqrt([2, 4]))
    assert fit.simulate(seed=1).iloc[0] == approx(1)


def test_a_lagged_model_needs_no_future_input_within_its_delay(fish):
    fit = cl.lagged_regression(fish["rec"], fish["soi"], [5], [1])
    c, a, b = fit.params
    first = c + a * fish["rec"].iloc[-1] + b * fish["soi"].iloc[-5]
    ahead = fit.forecast(steps=5)
    assert ahead["mean"].iloc[:2].tolist() == approx(
        [first, c + a * first + b * fish["soi"].iloc[-4]]
    )
    assert ahead["se"].iloc[1] ** 2 == approx(fit.sigma2 * (1 + a**2))
    with pytest.raises(ValueError, match="1988-03-01 needs a value of 'soi'"):
        fit.forecast(steps=6)
    assert len(fit.forecast({"soi": [0.1]}, steps=6)) == 6


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda future: None, "Say how far"),
        (lambda future: future[["a"]], r"missing the future regressor\(s\) \['b'\]"),
        (lambda future: future.to_numpy(), "no column names"),
        (lambda future: future.iloc[1:], "no row for 2010-01-01"),
        (lambda future: future.assign(b=np.nan), "value of 'b' that is missing"),
        (lambda future: pd.concat([future, future.iloc[:1]]), "duplicates"),
    ],
)
def test_bad_future_regressors(simulated, change, message):
    y, X, future = simulated
    with pytest.raises(ValueError, match=message):
        cl.arima_errors(y, X).forecast(change(future))


def test_the_display_gives_the_equation_and_keeps_names_as_text(company):
    y, x = company
    assert "company = −1.29 + 0.175·industry + η\n(1 − 0.629B)η = w" in repr(cl.arima_errors(y, x))
    page = cl.ols(y.rename("<b>$y$"), x.rename("<script>"))._repr_html_()
    assert "<script>" not in page and "&lt;b&gt;" in page and "$y$" not in page


@pytest.mark.parametrize("name", ESTIMATORS)
def test_predictions_on_new_data_never_look_ahead(simulated, name):
    y, X, future = simulated
    fit, y_new = ESTIMATORS[name](y, X), 3 + future @ [2, -1]
    predicted = fit.predict(y_new, future[["b", "a"]])
    assert predicted.index.equals(future.index)
    assert predicted.iloc[0] == approx(
        fit.forecast(future)["mean"].iloc[0], abs=0.02 * (name == "jee") + 1e-8
    )
    y_new.iloc[3:] += 100
    assert fit.predict(y_new, future)[:4].tolist() == approx(predicted[:4].tolist())
    whole = fit.predict(pd.concat([y, y_new]), pd.concat([X, future]))
    assert whole.tolist() == approx(fit.predict(y_new.tolist(), future).tolist())
