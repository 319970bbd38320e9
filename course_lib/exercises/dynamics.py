"""Answers, and the usual mistakes, for lectures 4 and 5."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import course_lib as cl
from course_lib.exercises.judge import Exercise
from course_lib.widgets.common import detrended_fish

REVERSED = "The sign of the lag is reversed: here, as in R, x leads y at negative h."


def _leading_pairs() -> list[tuple[pd.Series, pd.Series, float, int]]:
    x = pd.Series(cl.simulate_arima(82, 0.7, seed=1) + 5)
    pair = x.shift(-2).iloc[:80], (x + cl.simulate_arima(82, seed=2)).iloc[:80]
    return [(*pair, 0.7, 2), (pair[0].copy(), pair[1].copy(), 0.7, 5), (x, x**2, -0.2, 1)]


def _own_function(x: pd.Series, y: pd.Series, phi: float, k: int) -> float:
    """The lecture's `cross_correlation`, whose n counts the empty first row."""
    return _filtered_ccf(x, y, phi)[-k] * (len(y) - 1) / len(y)


def _filtered_ccf(x: pd.Series, y: pd.Series, phi: float, first_row: bool = False) -> pd.Series:
    x, y = (z - phi * z.shift(fill_value=0.0 if first_row else np.nan) for z in (x, y))
    return cl.ccf(x, y)


def _long_run(with_feedback: bool) -> float:
    fish = cl.load("fish")
    b = cl.lagged_regression(fish["rec"], fish["soi"], [5, 6], [1, 2]).params
    return b.filter(like="soi").sum() / (1 - with_feedback * b.filter(like="rec").sum())


def _indicator_peak() -> np.ndarray:
    data = cl.load("sales")
    correlations = cl.prewhiten(data["lead"], data["sales"], (0, 1, 1)).ccf()
    return np.array([correlations.idxmax(), correlations.max()])


def _recruitment(seasons: bool) -> cl.TransferFit:
    fish = detrended_fish()
    angle = 2 * np.pi * np.arange(len(fish)) / 12
    X = {"sine": np.sin(angle), "cosine": np.cos(angle)} if seasons else None
    return cl.transfer_function(fish["rec"], fish["soi"], 5, 0, 1, (2, 0, 0), X=X)


def _half_life() -> float:
    return np.log(0.5) / np.log(_recruitment(False).params["omega1"])


def _seasonal_refit() -> np.ndarray:
    refit = _recruitment(True)
    return np.array([refit.aicc - _recruitment(False).aicc, refit.gain()])


EXERCISES = {
    "4.1": Exercise(
        lambda: [-3, 2 / np.sqrt(5)],
        [
            (REVERSED, lambda: [3, 2 / np.sqrt(5)]),
            ("That is the covariance. Divide by both standard deviations.", lambda: [-3, 2]),
            ("Divide by the standard deviation of y, not its variance.", lambda: [-3, 0.4]),
        ],
        formula=Exercise(
            lambda h, beta, lag: (h == -lag) * beta / np.hypot(beta, 1),
            [
                (REVERSED, lambda h, beta, lag: (h == lag) * beta / np.hypot(beta, 1)),
                ("That is the covariance.", lambda h, beta, lag: (h == -lag) * beta),
            ],
            lambda: [(-3, 2.0, 3), (3, 2.0, 3), (-1, -0.5, 1), (0, 1.0, 2)],
        ),
    ),
    "4.2": Exercise(
        lambda x, y, phi, k: _filtered_ccf(x, y, phi)[-k],
        [
            (REVERSED, lambda x, y, phi, k: _filtered_ccf(x, y, phi)[k]),
            (
                "The first row was kept, though it cannot be filtered. Leave it out.",
                lambda x, y, phi, k: _filtered_ccf(x, y, phi, True)[-k],
            ),
            (
                "Only x was filtered. The same filter goes on y.",
                lambda x, y, phi, k: cl.ccf(cl.ar_filter(x, phi), y)[-k],
            ),
        ],
        _leading_pairs,
        also=[
            (
                "That is the ordinary correlation of the overlap; cl.ccf is a little different.",
                lambda x, y, phi, k: cl.ar_filter(x, phi).shift(k).corr(cl.ar_filter(y, phi)),
            ),
            ("Your n counts the empty first row, which cl.ccf leaves out.", _own_function),
        ],
    ),
    "4.3": Exercise(
        lambda: _long_run(True),
        [
            (
                "That adds the SOI coefficients but leaves out the carry-over through rec.",
                lambda: _long_run(False),
            )
        ],
        tolerance=0.01,
        also=[
            (
                "That is from the printed equation, whose rounding moves the answer a little.",
                lambda: (-20.8 + 8.56) / (1 - 1.25 + 0.372),
            )
        ],
    ),
    "4.4": Exercise(
        _indicator_peak, [(REVERSED, lambda: _indicator_peak() * [-1, 1])], tolerance=0.01
    ),
    "5.1": Exercise(
        lambda: [1, 2.5, 0.5, 7],
        [
            (
                "The weight 3 includes what carries over from the lag before. Subtract that.",
                lambda: [1, 3, 0.5, 8],
            )
        ],
    ),
    "5.2": Exercise(
        lambda u, omega: lfilter([1], [1, -omega], u),
        [
            (
                "The sign is reversed: ω times the last value is added.",
                lambda u, omega: lfilter([1], [1, omega], u),
            ),
            (
                "That uses the last u. The recursion needs the last η.",
                lambda u, omega: lfilter([1, omega], [1], u),
            ),
            (
                "That recursion has one lag too many.",
                lambda u, omega: lfilter([1], [1, -1, omega], u),
            ),
        ],
        lambda: [(cl.simulate_arima(n, seed=n), omega) for n, omega in ((15, 0.8), (6, -0.5))],
    ),
    "5.3": Exercise(
        _half_life,
        [("Count from the start of the effect, without the delay.", lambda: _half_life() + 5)],
        tolerance=0.01,
    ),
    "5.4": Exercise(
        _seasonal_refit,
        [("Subtract the old AICc from the new one.", lambda: _seasonal_refit() * [-1, 1])],
        tolerance=0.01,
        places=0,
    ),
}
