"""Simulated data for homework 6: monthly sales with a yearly wave and a change of policy."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import defensible_orders


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    month = np.arange(144)
    X = pd.DataFrame({"policy": (month >= rng.integers(80, 110)).astype(int)})
    X = X.assign(sine=np.sin(month * np.pi / 6), cosine=np.cos(month * np.pi / 6)).round(4)
    while True:  # until the data support the order that made them
        phi = [[rng.uniform(0.55, 0.75)], [1.0, rng.uniform(-0.55, -0.4)]][rng.integers(2)]
        beta = [rng.uniform(-9, -5), rng.uniform(2, 6), rng.uniform(2, 6)]
        y = (
            rng.uniform(80, 120) + X @ beta + cl.simulate_arima(144, phi, sigma=1.5, seed=rng)
        ).round(3)
        if (len(phi), 0) in defensible_orders(y, X, 3, 0):
            return X.assign(y=y).rename_axis("month"), {"policy": beta[0], "phi": phi}
