"""Simulated data for homework 4: an input that acts at one to four neighbouring lags."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl

ROWS = 300


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    delay, span = int(rng.integers(1, 9)), int(rng.integers(1, 5))
    acting = np.isin(range(13), range(delay, delay + span))
    while True:  # until the prewhitened CCF and a regression both show those lags, and no others
        weights = rng.choice([-1, 1]) * rng.uniform(1.2, 2, span)
        x = cl.simulate_arima(ROWS + 20, rng.uniform(0.7, 0.85), seed=rng)
        response = np.convolve(x, np.r_[np.zeros(delay), weights])[20 : ROWS + 20]
        y = 30 + response + cl.simulate_arima(ROWS, 0.6, seed=rng)
        data = pd.DataFrame({"y": y, "x": x[20:]}).round(3).rename_axis("t")
        spikes = np.sqrt(ROWS) * cl.prewhiten(data["x"], data["y"]).ccf()[-np.arange(13)].abs()
        fit = cl.lagged_regression(data["y"], data["x"], range(13), order=(1, 0, 0))
        sizes = np.array([spikes, fit.tvalues.filter(like="x_lag").abs()])
        if sizes[:, acting].min() > 4 and sizes[:, ~acting].max() < 1.9:
            return data, {"delay": delay, "weights": weights.tolist()}
