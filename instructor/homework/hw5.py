"""Simulated data for homework 5: a first-order transfer function with AR noise."""

from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    delay, delta, omega = int(rng.integers(1, 7)), rng.uniform(2, 4), rng.uniform(0.45, 0.7)
    phi = [[rng.uniform(0.75, 0.85)], [1.1, rng.uniform(-0.55, -0.4)]][rng.integers(2)]
    x = cl.simulate_arima(400, rng.uniform(0.4, 0.7), seed=rng)
    response = np.convolve(x, cl.impulse_response(delta, omega, delay, 100))[:400]
    y = 40 + response + cl.simulate_arima(400, phi, seed=rng)
    data = pd.DataFrame({"y": y[100:], "x": x[100:]}).round(3).rename_axis("t")
    return data, {"delay": delay, "delta0": delta, "omega1": omega, "phi": phi}
