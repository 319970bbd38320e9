"""Simulated data for homework 5: a transfer function of one of four shapes, with AR(1) noise."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework.checks import supported

ROWS = 300
# δ and ω: a fading response, a short one, one that rises before it fades, and one that swings.
SHAPES = [([1], [0.65]), ([1, 1.3, 0.8], []), ([1, 1.1], [0.55]), ([1], [1.15, -0.65])]


def draw(rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, Any]]:
    delay, shape = int(rng.integers(1, 8)), SHAPES[rng.integers(4)]
    while True:  # until the CCF shows the delay, and AICc and BIC the shape, that made the data
        delta, omega = (
            rng.uniform(2, 4) * np.array(shape[0]),
            rng.uniform(0.9, 1.1) * np.array(shape[1]),
        )
        phi, x = (
            rng.uniform(0.5, 0.8),
            cl.simulate_arima(ROWS + 100, rng.uniform(0.4, 0.7), seed=rng),
        )
        response = np.convolve(x, cl.impulse_response(delta, omega, delay, 100))[100 : ROWS + 100]
        y = 40 + response + cl.simulate_arima(ROWS, phi, seed=rng)
        data = pd.DataFrame({"y": y, "x": x[100:]}).round(3).rename_axis("t")
        spikes = np.sqrt(ROWS) * cl.prewhiten(data["x"], data["y"]).ccf().abs()
        clear = spikes[-delay] > 4 and spikes.loc[1 - delay : 0].max() < 1.7
        if clear and _supported_shapes(data, delay) == [(len(delta) - 1, len(omega))]:
            return data, {
                "delay": delay,
                "delta": delta.tolist(),
                "omega": omega.tolist(),
                "phi": phi,
            }


def _supported_shapes(data: pd.DataFrame, delay: int) -> list[tuple[int, int]]:
    y, x = data["y"], data["x"]
    with warnings.catch_warnings(action="ignore", category=cl.FitWarning):
        return supported(
            {
                (s, r): cl.transfer_function(
                    y.iloc[2 - s :], x.iloc[2 - s :], delay, s, r, (1, 0, 0)
                )
                for s, r in np.ndindex(3, 3)
            }
        )
