"""Data and panels that several lectures' widgets share."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from course_lib import acf, fourier, ljung_box, load, ols
from course_lib.plots.correlograms import draw_stems
from course_lib.results.fit import Fit
from course_lib.results.report import p_value
from course_lib.widgets.view import Panel

LAGS = 20
INNOVATION_ACF = Panel(
    "ACF of the innovations", "lag (periods)", "correlation", (0, LAGS + 1), (-0.5, 1)
)

dataset = cache(load)


@cache
def mortality() -> tuple[pd.Series, pd.DataFrame]:
    data = dataset("mortality")
    temp = data["tempr"] - data["tempr"].mean()
    X = pd.DataFrame(
        {"trend": 1970 + data.index / 52, "temp": temp, "temp2": temp**2, "part": data["part"]}
    )
    return data["cmort"], X


@cache
def detrended_fish() -> pd.DataFrame:
    fish = dataset("fish")
    return fish.apply(lambda column: ols(column, np.arange(len(fish))).resid)


@cache
def adjusted_fish() -> pd.DataFrame:
    """Both series less their trends and yearly cycles."""
    fish = dataset("fish")
    calendar = fourier(fish.index, 12, 3).assign(time=np.arange(len(fish)))
    return fish.apply(lambda column: ols(column, calendar).resid)


def draw_innovation_acf(ax: Axes, fit: Fit) -> None:
    draw_stems(ax, acf(fit.resid, LAGS).iloc[1:], fit.nobs)


def whiteness(fit: Fit) -> dict[str, str]:
    return {f"Ljung–Box p, {LAGS} lags": p_value(ljung_box(fit, LAGS)["pvalue"].iloc[-1])}


def with_se(fit: Fit, name: str, places: int = 3) -> str:
    return f"{fit.params[name]:z.{places}f} (s.e. {fit.bse[name]:.{places}f})"


def arma_coefficients(fit: Fit) -> dict[str, str]:
    return {name: f"{value:z.2f}" for name, value in fit.params.iloc[: fit.arma_count].items()}
