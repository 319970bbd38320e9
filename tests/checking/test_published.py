"""Every row of reference/published.csv, computed through course_lib."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import course_lib as cl
from course_lib.locations import PUBLISHED

TABLE = pd.read_csv(PUBLISHED, encoding="utf-8")


def example_8_2(folder, detrend):
    x, y = (
        np.array((folder / f"l8.1.{name}.dat").read_text(encoding="utf-8").split(), dtype=float)
        for name in "xy"
    )
    trend = np.arange(1, 101)
    return y, {"trend": trend} | ({"dtx": cl.ols(x, trend).resid} if detrend else {"x": x})


def step4(use):
    return cl.lagged_regression(
        use("detrended")["rec"], use("fish")["soi"], [5], [1], intercept=False
    )


def step5_as_printed(use):
    fit = step4(use)
    eta = lfilter([1], [1, -1, fit.params["rec_lag1"]], fit.resid.dropna())
    return cl.arima_errors(eta, None, (3, 0, 0))


def lagged(x_lags, y_lags):
    return lambda use: cl.lagged_regression(use("fish")["rec"], use("fish")["soi"], x_lags, y_lags)


EXAMPLES = {
    "company_ols": lambda use: cl.ols(*use("company")),
    "company_residual_ar1": lambda use: cl.arima_errors(
        cl.ols(*use("company")).resid, intercept=False
    ),
    "company_transformed_at_0.6052108": lambda use: (
        cl.cochrane_orcutt(*use("company"), phi=0.6052108).transformed
    ),
    "mortality_ar2": lambda use: cl.arima_errors(*use("mortality"), (2, 0, 0)),
    "detrended_soi_ar1": lambda use: cl.arima_errors(use("detrended")["soi"], drift=True),
    "recruitment_step4_raw_soi": step4,
    "recruitment_step5_as_printed": step5_as_printed,
    "example_8_2_ols": lambda use: cl.ols(*example_8_2(use("outside"), False)),
    "example_8_2_ols_detrended": lambda use: cl.ols(*example_8_2(use("outside"), True)),
    "example_8_2_ma1": lambda use: cl.arima_errors(*example_8_2(use("outside"), True), (0, 0, 1)),
    "soi_rec_ccf": lambda use: cl.ccf(use("fish")["soi"], use("fish")["rec"], 23).add_prefix(
        "lag_"
    ),
    "lagged_model_1": lagged(range(5, 11), []),
    "lagged_model_2": lagged(range(5, 11), [1, 2]),
    "lagged_model_3": lagged([5, 6], [1, 2]),
}


def test_the_examples_cover_all_210_figures():
    assert len(TABLE) == 210
    assert set(TABLE["example"]) == set(EXAMPLES)


@pytest.mark.parametrize("example", EXAMPLES)
def test_published_figures_hold(example, request):
    shown = cl.compare_published(example, EXAMPLES[example](request.getfixturevalue))
    assert list(shown.index) == list(TABLE.loc[TABLE["example"] == example, "quantity"])


def test_a_figure_just_outside_its_tolerance_raises():
    cl.compare_published("company_residual_ar1", {"ar1": 0.6061})
    with pytest.raises(AssertionError, match="ar1"):
        cl.compare_published("company_residual_ar1", {"ar1": 0.6063})


def test_rows_that_are_not_shown_or_not_computed_still_raise(company):
    with pytest.raises(AssertionError, match="sigma2"):
        cl.compare_published("detrended_soi_ar1", {"ar1": 0.5875}, show=["ar1"])
    with pytest.raises(ValueError, match="company_ols"):
        cl.compare_published("compnay", cl.ols(*company))
