"""Answers, and the usual mistakes, for lectures 1 to 3."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtrc

import course_lib as cl
from course_lib.data.inputs import Array
from course_lib.exercises.judge import Exercise
from course_lib.results.inference import information_criteria

EXACT = "That is the exact sum, which the large-sample formula approximates."


def _icecream(hac_lags: int | None) -> list[float]:
    data = cl.load("icecream")
    fit = cl.ols(data.pop("cons"), data, hac_lags=hac_lags)
    return [cl.durbin_watson(fit).statistic, fit.bse["income"]]


def _ar2_regressions() -> list[tuple[Array, Array, tuple[float, float]]]:
    x = cl.simulate_arima(40, 0.5, seed=1) + 8
    y = 20 + 2 * x + cl.simulate_arima(40, [0.5, 0.3], seed=2)
    return [(y, x, (0.5, 0.3)), (y[:25] ** 2, x[:25], (0.9, -0.2))]


def _exact_worth(n: int, phi: float) -> float:
    h = np.arange(1, n)
    return n / (1 + 2 * np.sum((1 - h / n) * phi**h))


def _one_step(y: Array, x: Array, phi: tuple[float, float]) -> pd.Series:
    return cl.cochrane_orcutt(y, x, phi=phi).params.iloc[2:]


def _first_rows_kept(y: Array, x: Array, phi: tuple[float, float], start: int) -> Array:
    """`start` is the first row filtered; earlier ones are left as they were."""
    y, x = (np.r_[z[:start], np.convolve(z, [1, -phi[0], -phi[1]])[start : len(z)]] for z in (y, x))
    return cl.ols(y, x).params.to_numpy() / [1 - sum(phi), 1]


def _barium(estimator: Callable[..., cl.Fit]) -> list[float]:
    data = cl.load("barium")
    imports = data.pop("lchnimp")
    return [each(imports, data).tvalues["afdec6"] for each in (cl.ols, estimator)]


def _lake(p: int) -> list[float]:
    level = cl.load("lake_huron")["level"]
    fit = cl.arima_errors(level, level.index, (p, 0, 0)) if p else cl.ols(level, level.index)
    return [fit.params["x"], fit.bse["x"]]


def _lake_in_steps() -> pd.Series:
    level = cl.load("lake_huron")["level"]
    return cl.cochrane_orcutt(level, level.index, 2).table().loc["x", ["estimate", "se"]]


EXERCISES = {
    "1.1": Exercise(
        lambda: 200 * 0.4 / 1.6,
        [
            (
                "The ratio is upside down: positive correlation makes a sample worth less.",
                lambda: 800,
            ),
            (
                "That is the factor for the standard error. Sample size goes with the variance.",
                lambda: 100,
            ),
        ],
        also=[(EXACT, lambda: _exact_worth(200, 0.6))],
        formula=Exercise(
            lambda n, phi: n * (1 - phi) / (1 + phi),
            [("The ratio is upside down.", lambda n, phi: n * (1 + phi) / (1 - phi))],
            lambda: [(200, 0.6), (50, 0.9), (120, -0.5)],
            also=[(EXACT, _exact_worth)],
        ),
    ),
    "1.2": Exercise(
        lambda z, phi: np.r_[np.sqrt(1 - phi**2) * z[0], z[1:] - phi * z[:-1]],
        [
            (
                "The first row is kept unscaled, but its variance is larger than the others'.",
                lambda z, phi: np.r_[z[0], z[1:] - phi * z[:-1]],
            ),
            (
                "The first row was dropped. Keep it, scaled to the variance of the others.",
                lambda z, phi: z[1:] - phi * z[:-1],
            ),
            (
                "The first row needs the square root of that factor.",
                lambda z, phi: np.r_[(1 - phi**2) * z[0], z[1:] - phi * z[:-1]],
            ),
        ],
        lambda: [(cl.simulate_arima(n, seed=n) + 3, phi) for n, phi in ((12, 0.7), (5, -0.4))],
    ),
    "1.3": Exercise(
        lambda: chdtrc(10, 19.4),
        [
            (
                "Wrong degrees of freedom: take one off for each AR coefficient.",
                lambda: chdtrc(12, 19.4),
            ),
            ("Wrong degrees of freedom: the regressors cost none.", lambda: chdtrc(7, 19.4)),
            (
                "Wrong degrees of freedom: the intercept and regressors cost none.",
                lambda: chdtrc(6, 19.4),
            ),
            (
                "That is the lower tail. Large values of Q count against the model.",
                lambda: 1 - chdtrc(10, 19.4),
            ),
        ],
        tolerance=0.015,
    ),
    "1.4": Exercise(
        lambda: _icecream(2),
        [("That is the ordinary standard error. Pass hac_lags=2.", lambda: _icecream(None))],
        also=[
            (
                "That has the factor n/(n − k), which Stata applies and the lecture does not.",
                lambda: np.multiply(_icecream(2), [1, np.sqrt(30 / 26)]),
            )
        ],
    ),
    "2.1": Exercise(
        lambda: np.array([12, 1.5]) / 0.3,
        [
            ("That is β₀*, not yet converted. Divide by 1 − φ₁ − φ₂.", lambda: [12, 1.5]),
            ("The standard error needs converting too.", lambda: [12 / 0.3, 1.5]),
            (
                "Mind the sign: φ₂ is negative, so subtracting it adds 0.2.",
                lambda: np.array([12, 1.5]) / -0.1,
            ),
            ("Both coefficients belong in the divisor.", lambda: np.array([12, 1.5]) / 0.1),
        ],
    ),
    "2.2": Exercise(
        _one_step,
        [
            (
                "The intercept is still β₀*. Convert it by dividing by 1 − φ₁ − φ₂.",
                lambda y, x, phi: _one_step(y, x, phi) * [1 - sum(phi), 1],
            ),
            (
                "Return the intercept first, then the slope.",
                lambda y, x, phi: _one_step(y, x, phi).iloc[::-1],
            ),
            (
                "The first rows were kept unfiltered. Drop both of them.",
                lambda y, x, phi: _first_rows_kept(y, x, phi, 2),
            ),
            (
                "The first rows were kept, with zeros for their unknown lags. Drop both.",
                lambda y, x, phi: _first_rows_kept(y, x, phi, 0),
            ),
        ],
        _ar2_regressions,
    ),
    "2.3": Exercise(
        lambda: -0.9 * (-0.4) ** np.arange(3),
        [
            (
                "Every sign is reversed. The series is written 1 + π₁B + …",
                lambda: 0.9 * (-0.4) ** np.arange(3),
            ),
            (
                "You divided by 1 − θB. In this course the MA polynomial is 1 + θB.",
                lambda: -0.1 * 0.4 ** np.arange(3),
            ),
            (
                "Those weights are θ(B)/φ(B), which colours white noise. Invert it.",
                lambda: 0.9 * 0.5 ** np.arange(3),
            ),
        ],
        formula=Exercise(
            lambda j, phi, theta: -(phi + theta) * (-theta) ** (j - 1),
            [
                (
                    "The sign is reversed. The series is written 1 + π₁B + …",
                    lambda j, phi, theta: (phi + theta) * (-theta) ** (j - 1),
                ),
                (
                    "You divided by 1 − θB. In this course the MA polynomial is 1 + θB.",
                    lambda j, phi, theta: (theta - phi) * theta ** (j - 1),
                ),
            ],
            lambda: [(1, 0.5, 0.4), (2, 0.8, -0.3), (5, -0.2, 0.7)],
        ),
    ),
    "2.4": Exercise(
        lambda: _barium(cl.prais_winsten),
        [
            (
                "The second is Cochrane–Orcutt's, which drops the first row.",
                lambda: _barium(cl.cochrane_orcutt),
            )
        ],
        tolerance=0.003,
        also=[
            (
                "That is Prais–Winsten after one round; iterating changes it slightly.",
                lambda: _barium(partial(cl.prais_winsten, iterate=False)),
            )
        ],
    ),
    "3.1": Exercise(
        lambda: np.log(1 - 0.81) / 2,
        [
            (
                "Check the sign: |Γ| exceeds 1, so the term is a penalty.",
                lambda: -np.log(1 - 0.81) / 2,
            ),
            ("The factor of one half is missing.", lambda: np.log(1 - 0.81)),
        ],
        formula=Exercise(
            lambda phi: np.log(1 - phi**2) / 2,
            [
                ("Check the sign: the term is a penalty.", lambda phi: -np.log(1 - phi**2) / 2),
                ("The factor of one half is missing.", lambda phi: np.log(1 - phi**2)),
            ],
            lambda: [(0.9,), (-0.5,), (0.2,)],
        ),
    ),
    "3.2": Exercise(
        lambda llf, count, n: information_criteria(llf, count + 1, n)["aicc"],
        [
            (
                "σ² is a parameter too, so k is one more than the number of coefficients.",
                lambda llf, count, n: information_criteria(llf, count, n)["aicc"],
            ),
            (
                "That is AIC. Add the correction for short series.",
                lambda llf, count, n: information_criteria(llf, count + 1, n)["aic"],
            ),
        ],
        lambda: [(-41.3, 4, 30), (12.5, 2, 200), (-900.0, 9, 64)],
    ),
    "3.3": Exercise(
        lambda: [119, 21],
        [
            ("Differencing uses up the first row.", lambda: [120, 21]),
            ("Exact likelihood keeps the row that Cochrane–Orcutt would drop.", lambda: [118, 21]),
            ("Wrong degrees of freedom: d is not an estimated coefficient.", lambda: [119, 20]),
            ("Wrong degrees of freedom: the regressors cost none.", lambda: [119, 18]),
        ],
    ),
    "3.4": Exercise(
        lambda: _lake(2),
        [
            ("Those are the OLS figures, from step 1.", lambda: _lake(0)),
            ("That is AR(1). Look at the second spike of the PACF.", lambda: _lake(1)),
            ("That is Cochrane–Orcutt's. Fit by maximum likelihood.", _lake_in_steps),
        ],
        places=3,
    ),
}
