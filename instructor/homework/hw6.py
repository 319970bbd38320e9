"""Simulated data for homework 6: monthly sales with seasonal errors and a change of policy."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import supported

ROWS = 240


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    policy = (np.arange(ROWS) >= rng.integers(120, 180)).astype(int)
    p, P = int(rng.integers(1, 3)), int(rng.integers(2))
    while True:  # until AICc and BIC point to the orders that made the data
        phi = [[rng.uniform(0.5, 0.7)], [0.9, rng.uniform(-0.5, -0.35)]][p - 1]
        seasonal, effect = rng.uniform(0.55, 0.7), rng.uniform(-9, -5)
        at_a_year = np.r_[np.zeros(11), seasonal]
        ar = -np.convolve(np.r_[1, -np.array(phi)], np.r_[1, -P * at_a_year])[1:]
        errors = cl.simulate_arima(ROWS, ar, (1 - P) * at_a_year, sigma=1.5, seed=rng)
        y = rng.uniform(80, 120) + effect * policy + errors
        data = pd.DataFrame({"y": y, "policy": policy}).round(3).rename_axis("month")
        if _supported_orders(data) == [(p, P, 1 - P)]:
            return data, {"policy": effect, "phi": phi, "sar1" if P else "sma1": seasonal}


def _supported_orders(data: pd.DataFrame) -> list[tuple[int, int, int]]:
    with warnings.catch_warnings(action="ignore", category=cl.FitWarning):
        return supported(
            {
                (p, P, Q): cl.arima_errors(data["y"], data["policy"], (p, 0, 0), (P, 0, Q, 12))
                for p, P, Q in np.ndindex(3, 2, 2)
            }
        )
