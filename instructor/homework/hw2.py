"""Simulated data for homework 2: a regression with AR errors of order 1 to 3."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import defensible_orders


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    while True:  # until the data support the order that made them
        shapes = [[0.7], [1.1, -0.5], [0.4, 0.0, 0.35]]
        phi = (rng.uniform(0.85, 1.05) * np.array(shapes[rng.integers(3)])).tolist()
        slope, x = rng.uniform(-3, -1), 10 + cl.simulate_arima(200, 0.6, seed=rng)
        y = rng.uniform(60, 120) + slope * x + cl.simulate_arima(200, phi, seed=rng)
        data = pd.DataFrame({"y": y, "x": x}).round(3).rename_axis("t")
        if (len(phi), 0) in defensible_orders(data["y"], data["x"], 4, 0):
            return data, {"slope": slope, "phi": phi}
