"""Simulated data for homework 4: an input that acts at two neighbouring lags."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    delay, first = int(rng.integers(2, 9)), rng.choice([-1, 1]) * rng.uniform(2, 3)
    weights = [first, first * rng.uniform(0.4, 0.6)]
    x = pd.Series(cl.simulate_arima(320, rng.uniform(0.7, 0.85), seed=rng))
    y = 30 + weights[0] * x.shift(delay) + weights[1] * x.shift(delay + 1)
    y += cl.simulate_arima(320, 0.6, seed=rng)
    data = pd.DataFrame({"y": y, "x": x}).iloc[20:].reset_index(drop=True)
    return data.round(3).rename_axis("t"), {"delay": delay, "weights": weights}
