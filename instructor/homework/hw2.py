"""Simulated data for homework 2: a regression whose AR errors, of order 1 to 4, may oscillate."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import supported_orders

ROWS = 200
SHAPES = [[0.7], [1.1, -0.5], [0.4, 0.0, 0.35], [0.6, 0.1, 0.1, -0.4]]


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    p = int(rng.integers(1, 5))
    while True:  # until the PACF, AICc and BIC all point to the order that made the data
        phi = (rng.uniform(0.85, 1.05) * np.array(SHAPES[p - 1])).tolist()
        slope, x = rng.uniform(-3, -1), 10 + cl.simulate_arima(ROWS, 0.6, seed=rng)
        y = rng.uniform(60, 120) + slope * x + cl.simulate_arima(ROWS, phi, seed=rng)
        data = pd.DataFrame({"y": y, "x": x}).round(3).rename_axis("t")
        spikes = np.sqrt(ROWS) * cl.pacf(cl.ols(data["y"], data["x"]).resid, 8).abs()
        clear = spikes[p] > 3 and spikes.loc[p + 1 :].max() < 1.7
        if clear and supported_orders(data["y"], data["x"], 5, 0) == [(p, 0)]:
            return data, {"slope": slope, "phi": phi}
