"""Simulated data for homework 1: a regression with AR(1) or AR(2) errors."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import defensible_orders


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    while True:  # until the data support the order that made them
        phi = [[rng.uniform(0.55, 0.8)], [rng.uniform(0.25, 0.4), rng.uniform(0.35, 0.5)]][
            rng.integers(2)
        ]
        slope, x = rng.uniform(1, 3), 20 + cl.simulate_arima(160, 0.8, seed=rng)
        y = rng.uniform(10, 50) + slope * x + cl.simulate_arima(160, phi, sigma=1.5, seed=rng)
        data = pd.DataFrame({"y": y, "x": x}).round(3).rename_axis("t")
        if (len(phi), 0) in defensible_orders(data["y"], data["x"], 4, 0):
            return data, {"slope": slope, "phi": phi}
