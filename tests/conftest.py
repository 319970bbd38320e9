import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import course_lib as cl


@pytest.fixture
def company():
    data = cl.load("company")
    return data["company"], data["industry"]


@pytest.fixture
def mortality():
    data = cl.load("mortality")
    temp = data["tempr"] - data["tempr"].mean()
    trend = 1970 + data.index / 52
    X = pd.DataFrame({"trend": trend, "temp": temp, "temp2": temp**2, "part": data["part"]})
    return data["cmort"], X


@pytest.fixture
def fish():
    return cl.load("fish")


@pytest.fixture
def detrended(fish):
    return fish.apply(lambda column: cl.ols(column, np.arange(len(fish))).resid)


@pytest.fixture
def outside():
    folder = os.environ.get("COURSE_OUTSIDE_DATA")
    if not folder:
        pytest.skip("these data are not ours to ship; set COURSE_OUTSIDE_DATA to their folder")
    return Path(folder)


@pytest.fixture
def simulated():
    """A monthly regression on two columns with AR(1) errors, and six more months of X."""
    rng = np.random.default_rng(7)
    months = pd.date_range("2000-01", periods=126, freq="MS")
    X = pd.DataFrame(cl.simulate_arima(126, 0.5, paths=2, seed=rng), months, ["a", "b"])
    y = (3 + 2 * X["a"] - X["b"] + cl.simulate_arima(126, 0.6, seed=rng)).rename("y")
    return y.iloc[:120], X.iloc[:120], X.iloc[120:]
