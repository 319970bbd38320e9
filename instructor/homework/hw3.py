"""Simulated data for homework 3: a regression with ARIMA errors, differenced or not."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import supported_orders


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    d = int(rng.integers(2))
    p, q = [(1, 0), (0, 1), (1, 1), (2, 0)][rng.integers(4)]
    while True:  # until both tests, AICc and BIC point to the orders that made the data
        phi = (rng.uniform(0.45, 0.7) * np.array([[], [1], [1.5, -0.8]][p])).tolist()
        theta = rng.uniform(0.45, 0.7, q).tolist()
        slope, x = rng.uniform(1, 3), cl.simulate_arima(250, 0.5, seed=rng)
        y = rng.uniform(50, 90) + slope * x + cl.simulate_arima(250, phi, theta, d=d, seed=rng)
        data = pd.DataFrame({"y": y, "x": x}).round(3).rename_axis("t")
        advice = cl.stationarity_tests(cl.ols(data["y"], data["x"]))["suggests"]
        clear = (advice == ["stationary", "differencing"][d]).all()
        if clear and supported_orders(data["y"], data["x"], 2, 2, d) == [(p, q)]:
            return data, {"slope": slope, "phi": phi, "d": d, "theta": theta}
