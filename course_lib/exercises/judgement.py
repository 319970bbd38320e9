"""Each lecture's finished analysis: its flaw, the replies to other guesses, and the mend."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import course_lib as cl
from course_lib.exercises.judge import Exercise, Judgement
from course_lib.widgets.common import dataset


def _sales_acf(differences: int) -> float:
    return cl.acf(np.diff(dataset("sales")["sales"], differences), 1)[1]


def _casualty_acf(lag: int) -> float:
    changes = np.log(dataset("seatbelts")[["drivers", "PetrolPrice"]]).diff()
    return cl.acf(cl.ols(changes["drivers"], changes["PetrolPrice"]).resid, 12)[lag]


def _soi_at_lag_7(lags: range) -> float:
    fish = dataset("fish")
    X = {f"lag{j}": fish["soi"].shift(j) for j in lags}
    return cl.cochrane_orcutt(fish["rec"], X, p=2).params["lag7"]


def _lake_curve(p: int) -> float:
    level = dataset("lake_huron")["level"]
    t = level.index - 1920
    fits = (cl.arima_errors(level, X, (p, 0, 0)) for X in ({"t": t}, {"t": t, "t2": t**2}))
    return cl.likelihood_ratio(*fits).pvalue


def _cointegration(as_fit: bool) -> float:
    levels = dataset("us_change").cumsum()
    fit = cl.ols(levels["Production"], levels[["Consumption", "Income"]])
    return cl.stationarity_tests(fit if as_fit else fit.resid).loc["ADF", "pvalue"]


def _longest_lag(drop_first: int) -> int:
    us = dataset("us_change")
    fits = (
        cl.lagged_regression(us["Savings"], us["Income"], range(j + 1), drop_first=drop_first)
        for j in range(9)
    )
    return int(np.argmin([fit.aicc for fit in fits]))


def _simulated_gain(jointly: bool) -> float:
    x = cl.simulate_arima(1000, seed=8)
    y = lfilter([0, 1], [1, -0.8], x) + cl.simulate_arima(1000, sigma=2, seed=9)
    return (cl.transfer_function(y, x, 1) if jointly else cl.lagged_regression(y, x, 1, 1)).gain()


def _fortnight_error(one_step: bool) -> float:
    power = dataset("electricity")
    X = power[["Temperature", "WorkDay"]].assign(Squared=power["Temperature"] ** 2)
    X, y = X.join(cl.fourier(X.index, 7, 3)), power["Demand"] / 2
    past, held = slice(None, "2014-12-17"), slice("2014-12-18", None)
    fit = cl.arima_errors(y[past], X[past], (2, 0, 0))
    made = fit.predict(y[held], X[held]) if one_step else fit.forecast(X[held])["mean"]
    return np.sqrt(((y[held] - made) ** 2).mean())


def _law_effect(*logged: str) -> float:
    roads = dataset("seatbelts")
    X = pd.concat([np.log(roads[[*logged]]), roads["law"], cl.fourier(roads.index, 12, 6)], axis=1)
    return 100 * np.expm1(cl.arima_errors(np.log(roads["drivers"]), X, (2, 0, 0)).params["law"])


EXERCISES = {
    "0.5": Judgement(
        "c",
        {
            "a": "For an MA it is the ACF that cuts off, so the analyst looked at the right plot.",
            "b": "Chance would put about two of 40 spikes outside the band, not all of these.",
        },
        Exercise(lambda: _sales_acf(1), [("Difference the series first.", lambda: _sales_acf(0))]),
    ),
    "1.5": Judgement(
        "b",
        {
            "a": "Durbin–Watson is valid here: no lag of y is among the regressors.",
            "c": "A value near 2 does mean little autocorrelation, at the one lag that it tests.",
        },
        Exercise(lambda: _casualty_acf(12), [("That is lag 1.", lambda: _casualty_acf(1))]),
    ),
    "2.5": Judgement(
        "c",
        {
            "a": "Two rows out of more than 400 cannot move a slope that far.",
            "b": "The bias of the estimated φ matters in short series, and this one is long.",
        },
        Exercise(
            lambda: _soi_at_lag_7(range(5, 16)),
            [("That model still has lag 7 alone.", lambda: _soi_at_lag_7(range(7, 8)))],
        ),
    ),
    "3.5": Judgement(
        "a",
        {
            "b": "They are nested: put the square's coefficient at zero and the line is left.",
            "c": "The larger model has one more coefficient, so one degree of freedom is right.",
        },
        Exercise(
            lambda: _lake_curve(2),
            [("That is with AR(1) errors. Exercise 3.4 found AR(2).", lambda: _lake_curve(1))],
        ),
    ),
    "3b.5": Judgement(
        "b",
        {
            "a": "A small Dickey–Fuller p-value does count against a unit root.",
            "c": "Any number of series can be cointegrated, if some combination is stationary.",
        },
        Exercise(
            lambda: _cointegration(True),
            [("Pass the fit itself, not its residuals.", lambda: _cointegration(False))],
        ),
    ),
    "4.5": Judgement(
        "a",
        {
            "b": "Lower is better, as the analyst supposed.",
            "c": "AICc does charge for each coefficient. Something else falls as lags are added.",
        },
        Exercise(
            lambda: _longest_lag(8), [("Those fits use different rows.", lambda: _longest_lag(0))]
        ),
    ),
    "5.5": Judgement(
        "c",
        {
            "a": "In the steady state the gain is δ₀/(1 − ω), just as it was computed.",
            "b": "The input is white noise already, and a regression needs no prewhitening.",
        },
        Exercise(
            lambda: _simulated_gain(True),
            [("That is the regression's gain. Fit jointly.", lambda: _simulated_gain(False))],
        ),
    ),
    "6.5": Judgement(
        "b",
        {
            "a": "The coefficients came only from the days before the fortnight.",
            "c": "The square root is there, and the result is in gigawatt-hours.",
        },
        Exercise(
            lambda: _fortnight_error(False),
            [("Those are still one-step predictions.", lambda: _fortnight_error(True))],
        ),
    ),
    "7.1": Judgement(
        "a",
        {
            "b": "With y in logs, 100·(exp(β) − 1) is the percentage change, as computed.",
            "c": "Six Fourier pairs can match any monthly pattern.",
        },
        Exercise(
            lambda: _law_effect("PetrolPrice"),
            [("Take `front` out of the inputs.", lambda: _law_effect("PetrolPrice", "front"))],
            places=0,
        ),
    ),
}
