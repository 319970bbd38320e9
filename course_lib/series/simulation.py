"""Seeded draws from ARIMA processes, and their theoretical autocorrelations."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, Numbers, coefficients, whole_number
from course_lib.series.filters import ar_polynomial, is_stable, ma_polynomial
from course_lib.series.process import Process

Seed: TypeAlias = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"seed must be a non-negative whole number, not {seed!r}.") from None


def _process(phi: float | Numbers, theta: float | Numbers, d: int = 0) -> Process:
    ar = ar_polynomial(coefficients(phi, "phi"))
    if not is_stable(ar):
        raise ValueError(f"phi = {phi} is not stationary. Use smaller values; d=1 is a unit root.")
    return Process(ar, ma_polynomial(coefficients(theta, "theta")), whole_number(d, "d", 0, 50))


def simulate_arima(
    n: int,
    phi: float | Numbers = (),
    theta: float | Numbers = (),
    *,
    d: int = 0,
    sigma: float = 1.0,
    paths: int | None = None,
    seed: Seed = None,
) -> Array:
    """n values of φ(B)(1 − B)ᵈη = θ(B)w with Gaussian w of standard deviation `sigma`.

    The ARMA part starts in its stationary distribution, so no burn-in is needed.
    With `paths`, the result has one independent series in each column.

    >>> simulate_arima(100, phi=0.8, paths=3, seed=1).shape
    (100, 3)
    """
    shape = whole_number(n, "n", 1), 1 if paths is None else whole_number(paths, "paths", 1)
    if coefficients(sigma, "sigma").shape != (1,) or not np.all(np.greater_equal(sigma, 0)):
        raise ValueError(f"sigma is a standard deviation, one number of at least 0, not {sigma!r}.")
    draws = _process(phi, theta, d).colour(generator(seed).normal(0, sigma, shape))
    return draws[:, 0] if paths is None else draws


def arma_autocovariance(
    phi: float | Numbers = (), theta: float | Numbers = (), max_lag: int = 20
) -> pd.Series:
    """γ(0) … γ(max_lag) of an ARMA process whose white noise has variance 1.

    >>> arma_autocovariance(theta=0.5, max_lag=2).tolist()
    [1.25, 0.5, 0.0]
    """
    from statsmodels.tsa.arima_process import arma_acovf

    process = _process(phi, theta)
    gamma = arma_acovf(process.ar, process.ma, whole_number(max_lag, "max_lag") + 1)
    return pd.Series(gamma, name="autocovariance").rename_axis("lag")
