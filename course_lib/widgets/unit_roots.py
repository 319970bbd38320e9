"""Widgets of lecture 3b: spurious regression, and how well the tests tell a unit root."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from course_lib import arima_errors, ols, simulate_arima
from course_lib.data.inputs import Array
from course_lib.plots.style import CHOSEN, DATA, ESTIMATE, POINTS, RIVAL, TRUTH
from course_lib.results.report import p_value
from course_lib.widgets.common import with_se
from course_lib.widgets.explorer import Choice, Slider, explorer
from course_lib.widgets.view import Panel, View

SAMPLES = 400
PHIS = np.linspace(0.7, 1, 7).round(2)
# A second, negative root gives the test regression's order something to do.
OTHER_ROOT = -0.5
KPSS_LIMIT = 0.463  # the 5% point, from Kwiatkowski et al. (1992)


@explorer(
    pair=Slider("Simulated pair", 1, 50),
    errors=Choice("Errors taken as", ["white noise", "ARIMA(0,1,0)"]),
)
def random_walks(pair: int = 1, errors: str = "white noise") -> View:
    """Two independent simulated random walks and the regression of one on the other. Treating the
    errors as white noise usually finds a strong relation that is not there."""
    walks, in_levels = simulate_arima(100, d=1, paths=2, seed=pair), errors == "white noise"
    x, y = ((walks - walks.mean(axis=0)) / walks.std(axis=0)).T
    fit = ols(y, x) if in_levels else arima_errors(y, x, (0, 1, 0))
    ends, what = ((-3.4, 3.4), "") if in_levels else ((-1.3, 1.3), "change in ")

    def draw(left: Axes, right: Axes) -> None:
        left.plot(x, **RIVAL | {"linewidth": 1.2})
        left.plot(y, **DATA)
        right.plot(*np.diff([x, y], 1 - in_levels), **POINTS | {"markersize": 3})
        right.plot(ends, [0, 0], **TRUTH)
        right.plot(ends, fit.params["x"] * np.array(ends), **ESTIMATE)

    lines = {"fitted slope": ESTIMATE, "true slope": TRUTH}
    panels = (
        Panel(
            "Two unrelated walks (simulated)",
            "time",
            "standard deviations",
            (0, 100),
            (-3.4, 3.4),
            {"x": RIVAL, "y": DATA},
        ),
        Panel("What the regression sees", f"{what}x", f"{what}y", ends, ends, lines),
    )
    return View(panels, draw, {"Slope": with_se(fit, "x", 2), "p": p_value(fit.pvalues["x"])})


@cache
def _series(phi: float, n: int) -> Array:
    if phi == 1:
        return simulate_arima(n, OTHER_ROOT, d=1, paths=SAMPLES, seed=1)
    return simulate_arima(n, [phi + OTHER_ROOT, -phi * OTHER_ROOT], paths=SAMPLES, seed=1)


def dickey_fuller_statistics(z: Array, p: int) -> Array:
    """The t statistic of the AR(p) test regression, for every column at once."""
    change, rows = np.diff(z, axis=0), len(z) - p
    lagged = [change[p - 1 - lag :][:rows] for lag in range(1, p)]
    data = np.stack([*lagged, z[p - 1 : -1], change[p - 1 :]]).transpose(2, 0, 1)
    data = data - data.mean(axis=2, keepdims=True)
    # The last row of the Cholesky factor holds the last regressor's effect and the residuals' size.
    last = np.linalg.cholesky(data @ data.transpose(0, 2, 1))[:, -1]
    return last[:, -2] / last[:, -1] * np.sqrt(rows - p - 1)


def kpss_statistics(z: Array) -> Array:
    """For every column at once, with the bandwidth of Hobijn, Franses and Ooms (1998)."""
    n, z = len(z), z - z.mean(axis=0)
    gamma = np.fft.irfft(np.abs(np.fft.rfft(z, 2 * n, axis=0)) ** 2, axis=0)[:n] / n
    lags, near = np.arange(n)[:, None], slice(1, int(n ** (2 / 9)) + 1)
    ratio = 2 * (lags * gamma)[near].sum(axis=0) / (gamma[0] + 2 * gamma[near].sum(axis=0))
    width = np.minimum(np.floor(1.1447 * np.cbrt(n * ratio**2)), n - 1)
    long_run = 2 * (np.maximum(1 - lags / (width + 1), 0) * gamma).sum(axis=0) - gamma[0]
    return (z.cumsum(axis=0) ** 2).sum(axis=0) / (n**2 * long_run)


@cache
def _by_dickey_fuller(n: int, p: int) -> pd.Series:
    from statsmodels.tsa.adfvalues import mackinnoncrit

    limit = mackinnoncrit(nobs=n - p)[1]
    shares = [np.mean(dickey_fuller_statistics(_series(phi, n), p) < limit) for phi in PHIS]
    return 100 * pd.Series(shares, PHIS)


@cache
def _by_kpss(n: int) -> pd.Series:
    shares = [np.mean(kpss_statistics(_series(phi, n)) < KPSS_LIMIT) for phi in PHIS]
    return 100 * pd.Series(shares, PHIS)


@explorer(
    phi=Slider("φ", 0.7, 1.0, 0.05),
    n=Choice("Length n", [50, 100, 250, 500]),
    p=Slider("AR order p", 1, 8),
)
def unit_root_power(phi: float = 0.9, n: int = 100, p: int = 2) -> View:
    """How often each test calls a simulated series stationary, against φ. With 100 rows and
    φ = 0.9, both tests often take a stationary series for one with a unit root."""
    phi, verdicts = round(phi, 2), {"Dickey–Fuller": _by_dickey_fuller(n, p), "KPSS": _by_kpss(n)}
    looks = {"Dickey–Fuller": ESTIMATE, "KPSS": RIVAL}

    def draw(left: Axes, right: Axes) -> None:
        z = _series(phi, n)[:, 0]
        left.plot((z - z.mean()) / z.std(), **DATA | {"linewidth": 0.8})
        for name, shares in verdicts.items():
            right.plot(shares, **looks[name])
            right.plot(phi, shares[phi], **CHOSEN)

    panels = (
        Panel("One of the series (simulated)", "time", "standard deviations", (0, n), (-4, 4)),
        Panel("Called stationary", "φ", f"% of {SAMPLES} series", (0.68, 1.02), (-3, 103), looks),
    )
    numbers = {f"Stationary by {name}": f"{shares[phi]:.0f}%" for name, shares in verdicts.items()}
    return View(panels, draw, numbers, "At φ = 1, that verdict is wrong." * (phi == 1))
