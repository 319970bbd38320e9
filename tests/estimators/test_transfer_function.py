import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

import course_lib as cl


def near_truth(fit, **truth):
    assert fit.converged
    for name, value in truth.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.bse[name] < 1, name
    assert (fit.resid**2).mean() == approx(fit.sigma2, rel=1e-6)


@pytest.fixture
def system():
    """Two inputs, a plain regressor and AR(1) noise; the first 100 rows are run-in."""
    rng = np.random.default_rng(3)
    data = pd.DataFrame(cl.simulate_arima(420, 0.5, paths=3, seed=rng) + 4, columns=["u", "v", "z"])
    data["y"] = (
        lfilter([0, 0, 2, 1], [1, -1.0, 0.5], data["u"])
        + lfilter([0, -1.5], [1, -0.7], data["v"])
        + 0.8 * data["z"]
        + cl.simulate_arima(420, 0.6, sigma=0.3, seed=rng)
    )
    return data.iloc[100:400].copy(), data.iloc[400:]


def fit_system(data):
    shape = {"delay": {"v": 1, "u": 2}, "s": [1, 0], "r": [2, 1]}
    return cl.transfer_function(
        data["y"], data[["u", "v"]], **shape, noise_order=(1, 0, 0), X=data["z"]
    )


@pytest.mark.parametrize("gaps", [False, True])
def test_several_inputs_second_order_and_plain_regressors(system, gaps):
    data, future = system
    if gaps:
        data.loc[[150, 151], "y"] = data.loc[200, "u"] = data.loc[300, "v"] = np.nan
    fit = fit_system(data)
    near_truth(fit, u_delta0=2, u_delta1=1, u_omega1=1.0, u_omega2=-0.5, v_delta0=-1.5)
    near_truth(fit, v_omega1=0.7, z=0.8, ar1=0.6)
    assert fit.nobs == 297 - 5 * gaps
    assert fit.gain("v") == approx(fit.step_response(200, "v").iloc[-1])
    ahead = fit.forecast(future[["z", "v", "u"]])
    assert ((future["y"] - ahead["mean"]) / ahead["se"]).abs().max() < 3.5


def test_a_constant_added_to_x_moves_only_the_intercept(fish):
    plain = cl.transfer_function(fish["rec"], fish["soi"], 5, 0, 1, (2, 0, 0))
    moved = cl.transfer_function(fish["rec"], 1e-4 * (fish["soi"] + 1000), 5, 0, 1, (2, 0, 0))
    assert moved.llf == approx(plain.llf, abs=1e-6)
    assert moved.params["intercept"] == approx(
        plain.params["intercept"] - 1000 * plain.gain(), rel=1e-5
    )
    assert moved.tvalues["delta0"] == approx(plain.tvalues["delta0"], rel=1e-4)


def test_without_a_denominator_it_is_a_lagged_regression(fish):
    fit = cl.transfer_function(fish["rec"], fish["soi"] + 3, 5, 1, 0, (2, 0, 0))
    same = cl.lagged_regression(fish["rec"], fish["soi"] + 3, [5, 6], order=(2, 0, 0))
    assert [*fit.params, *fit.bse, fit.aic] == approx([*same.params, *same.bse, same.aic], rel=1e-4)


@pytest.mark.parametrize("shape", [np.arange(160) >= 100, np.arange(160) == 100])
def test_steps_and_pulses_need_no_start_up_state(shape):
    noise = lfilter([1], [1, 0, 0, 0, -1], cl.simulate_arima(160, 0.4, sigma=0.2, seed=1))
    y = lfilter([0, 5], [1, -0.6], shape * 1.0) + noise
    fit = cl.transfer_function(y, shape, 1, 0, 1, (1, 0, 0), seasonal_order=(0, 1, 0, 4))
    near_truth(fit, delta0=5, omega1=0.6, ar1=0.4)
    assert fit.nobs == 156
    assert fit.aic == approx(-2 * fit.llf + 8)


def test_the_stepwise_recipe_on_recruitment(fish, detrended):
    """Figures from R's lm, filter and arima."""
    right = cl.transfer_function(
        *detrended[["rec", "soi"]].T.to_numpy(),
        5,
        0,
        1,
        (2, 0, 0),
        method="stepwise",
        intercept=False,
    )
    assert right.params[["omega1", "delta0"]].tolist() == approx([0.8479, -20.536], rel=1e-4)
    assert np.sqrt(right.steps["regression"].sigma2) == approx(7.740, abs=5e-4)
    raw = cl.transfer_function(
        detrended["rec"], fish["soi"], 5, 0, 1, (2, 0, 0), method="stepwise", intercept=False
    )
    noise = cl.arima_errors(raw.errors, None, (2, 0, 0))
    assert [*noise.params[:2], noise.aic] == approx([1.2775, -0.3910, 3043.01], rel=3e-4)


def test_stepwise_forecasts_follow_the_recursion(fish):
    y, x = fish["rec"].iloc[-30:], fish["soi"].iloc[-30:]
    fit = cl.transfer_function(y, x, 5, 0, 1, method="stepwise")
    c, delta, omega = fit.params
    response = y.iloc[-1] - c - fit.errors.iloc[-1]
    assert fit.forecast(steps=1)["mean"].iloc[0] == approx(
        c + omega * response + delta * x.iloc[-5]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"r": 3}, "at most 2"),
        ({"delay": -1}, "delay must be non-negative"),
        ({"delay": 500}, "Too few rows"),
        ({"delay": [1, 2]}, "one for each"),
        ({"method": "css"}, "'ml' or 'stepwise'"),
        ({"method": "stepwise", "noise_order": (0, 1, 1)}, "stationary noise"),
    ],
)
def test_bad_shapes(fish, arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.transfer_function(fish["rec"], fish["soi"], **arguments)


def test_many_gaps_in_an_input_are_said_to_bias_the_fit_unless_r_is_zero():
    rng = np.random.default_rng(0)
    x = rng.normal(size=3000)
    y = lfilter([0, 2, 1], [1], x) + cl.simulate_arima(3000, 0.5, seed=rng)
    x[rng.random(3000) < 0.15] = np.nan
    with pytest.warns(cl.FitWarning, match="The input has gaps"):
        cl.transfer_function(y[:200], x[:200], 1, 0, 1, (1, 0, 0))
    exact = cl.transfer_function(y, x, 1, 1, 0, (1, 0, 0))
    assert (exact.params["ar1"], exact.sigma2) == approx((0.5, 1), abs=0.06)


def test_an_input_missing_at_the_end_is_not_guessed(system):
    data, future = system
    data.loc[399, "v"] = np.nan
    with pytest.raises(ValueError, match="needs a value of 'v'"):
        cl.transfer_function(data["y"], data["v"], 0, 1).forecast(future)
    with pytest.raises(ValueError, match="needs a value of 'v'"):
        cl.transfer_function(data["y"], data["v"]).forecast(future)


def test_the_same_pulse_may_enter_plainly_and_with_decay():
    pulse = 1.0 * (np.arange(120) == 68)
    y = -pulse + lfilter([-3.0], [1, -0.8], pulse) + cl.simulate_arima(120, sigma=0.1, seed=0)
    same_model = cl.transfer_function(y, pulse, s=1, r=1).llf
    assert cl.transfer_function(y, {"now": pulse, "decay": pulse}, r=[0, 1]).llf == approx(
        same_model, abs=1e-3
    )
    assert cl.transfer_function(y, pulse, X={"now": pulse}).llf == approx(same_model, abs=1e-3)
