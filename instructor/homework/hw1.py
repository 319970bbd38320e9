"""Simulated data for homework 1: a regression with AR errors of order 1 to 4."""

from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import levinson_durbin_pacf

import course_lib as cl
from course_lib.homework.checks import supported_orders

ROWS = 200


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    p = int(rng.integers(1, 5))
    while True:  # until the PACF, AICc and BIC all point to the order that made the data
        partial = rng.uniform(0.1, 0.2, p)
        partial[-1], partial[0] = rng.uniform(0.3, 0.4), rng.uniform(0.5, 0.7)
        phi = levinson_durbin_pacf(np.r_[1, partial])[0].tolist()
        slope, x = rng.uniform(1, 3), 20 + cl.simulate_arima(ROWS, 0.8, seed=rng)
        y = rng.uniform(10, 50) + slope * x + cl.simulate_arima(ROWS, phi, sigma=1.5, seed=rng)
        data = pd.DataFrame({"y": y, "x": x}).round(3).rename_axis("t")
        spikes = np.sqrt(ROWS) * cl.pacf(cl.ols(data["y"], data["x"]).resid, 8).abs()
        clear = spikes[p] > 3 and spikes.loc[p + 1 :].max() < 1.7
        if clear and supported_orders(data["y"], data["x"], 5, 0) == [(p, 0)]:
            return data, {"slope": slope, "phi": phi}
