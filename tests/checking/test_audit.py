"""The audit on simulated faults. benchmarks/audit.py measures its rates on many more samples."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import course_lib as cl
from benchmarks.audit import CALENDAR, CORRECT, FAULTS, Draw, flag_rates
from course_lib.checking.screening import is_deterministic

pytestmark = pytest.mark.filterwarnings("ignore::course_lib.FitWarning")
ROWS = [
    "autocorrelation",
    "omitted lags",
    "feedback",
    "changing variance",
    "unit root",
    "drift",
    "outliers",
    "short sample",
]


@pytest.mark.parametrize(("row", "name"), FAULTS)
def test_a_planted_fault_is_found_and_gets_one_sentence_of_advice(row, name):
    rng = np.random.default_rng(0)
    found = [cl.audit(FAULTS[row, name](Draw(rng))).loc[row] for _ in range(5)]
    advice = [each["advice"] for each in found if each["flagged"]]
    assert len(advice) >= 3
    for sentence in advice:
        assert re.search(r"(cl|fit)\.\w+.*\(lectures? \d.*\)\.$", sentence)
        assert ". " not in sentence.replace("s.e. ", "")


def test_correct_models_are_seldom_flagged():
    rates = [flag_rates(design, 6, seed)["any"] for seed, design in enumerate(CORRECT.values())]
    assert np.mean(rates) <= 0.1


def test_the_table(company):
    table = cl.audit(cl.ols(*company))
    assert list(table.index) == ROWS and list(table.columns) == ["pvalue", "flagged", "advice"]
    assert table["flagged"].dtype == bool and table["flagged"].equals(table["advice"] != "")
    assert np.isnan(table.loc["short sample", "pvalue"])
    assert "small_sample_intervals" in table.loc["short sample", "advice"]
    assert len(repr(table).splitlines()) == 9
    assert table[table["flagged"]].index[-1] == "short sample"


def test_the_advice_names_the_input_the_lag_and_the_date_as_text():
    draw = Draw(np.random.default_rng(1))
    y = draw.y(draw.ar + draw.delayed(0.7, 4))
    y["2010-03-01"] += 15
    table = cl.audit(cl.arima_errors(y, {"<b>$a$": draw.x, "other": draw.rng.normal(size=250)}))
    assert "<b>$a$, most at lag 4" in table.loc["omitted lags", "advice"]
    assert "2010-03-01" in table.loc["outliers", "advice"]
    assert "<b>$" not in table._repr_html_() and "$a$" not in table._repr_html_()


def test_changing_variance_shows_both_standard_errors():
    draw = Draw(np.random.default_rng(1))
    y = draw.y(draw.w * draw.x**2)
    advice = cl.audit(cl.ols(y, draw.x)).loc["changing variance", "advice"]
    expected = [cl.ols(y, draw.x, hac_lags=lags).bse["x"] for lags in (4, None)]
    assert list(map(float, re.findall(r"\d\.\d+", advice))) == approx(expected, abs=5e-4)


def test_known_faults_of_real_models(mortality):
    # Ljung–Box has p = 0.084 at 20 lags and 0.002 at 52; Granger's test has p = 0.002.
    assert cl.audit(cl.arima_errors(*mortality, (2, 0, 0))).loc["autocorrelation", "flagged"]
    data = cl.load("insurance")
    fit = cl.lagged_regression(data["Quotes"], data["TVadverts"], [0, 1], order=(1, 0, 0))
    assert cl.audit(fit).loc["feedback", "flagged"]


def test_deterministic_inputs_have_no_lags_to_test():
    months = pd.get_dummies(CALENDAR.index.month).to_numpy(float).T
    t = np.arange(250.0)
    made = [*CALENDAR.to_numpy(float).T, *months, t**2, np.sin(t / 8.3).round(4), np.maximum(t, 90)]
    assert all(map(is_deterministic, made))
    random = [cl.simulate_arima(250, 0.5, d=d, seed=1) for d in (0, 1, 2)]
    assert not any(map(is_deterministic, [*random, 1.0 * (random[0] > 1)]))
    table = cl.audit(cl.ols(Draw(np.random.default_rng(1)).y(0), CALENDAR))
    assert table.loc[["omitted lags", "feedback", "drift"], "pvalue"].isna().all()


ESTIMATORS = {
    "ols": lambda y, x: cl.ols(y, x, hac_lags="auto"),
    "no regressors": lambda y, x: cl.arima_errors(y, None, (0, 1, 1)),
    "no terms at all": lambda y, x: cl.ols(y, intercept=False),
    "twice differenced": lambda y, x: cl.arima_errors(y, x, (0, 2, 0)),
    "jee": lambda y, x: cl.cochrane_orcutt(y, x, 0, q=1),
    "held": lambda y, x: cl.cochrane_orcutt(y, x, phi=0.5),
    "hildreth_lu": cl.hildreth_lu,
    "prais_winsten": cl.prais_winsten,
    "lagged": lambda y, x: cl.lagged_regression(y, x, [0, 2], [1]),
    "transfer": lambda y, x: cl.transfer_function(y, x, 1),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("n", [14, 25, 120])
@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator_with_a_gap_and_in_any_units(simulated, name, n):
    y, x = simulated[0][:n].copy(), simulated[1]["a"][:n]
    y.iloc[8] = np.nan
    plain, scaled = cl.audit(ESTIMATORS[name](y, x)), cl.audit(ESTIMATORS[name](1e6 * y, 1e-5 * x))
    assert plain["pvalue"].dropna().between(0, 1).all()
    assert n < 25 or plain["pvalue"].count() >= 4
    assert scaled["pvalue"].tolist() == approx(plain["pvalue"].tolist(), abs=0.01, nan_ok=True)


def test_the_stepwise_fit_and_an_exact_one(detrended):
    fit = cl.transfer_function(
        detrended["rec"], detrended["soi"], 5, 0, 1, (2, 0, 0), method="stepwise"
    )
    assert cl.audit(fit)["pvalue"].count() == 7
    with pytest.raises(ValueError, match="fits y exactly"):
        cl.audit(cl.ols(2 * detrended["soi"], detrended["soi"]))
