"""Polynomials in the backshift operator B, and the filters that they define.

A polynomial is the array of its coefficients from B⁰ upward: 1 − 0.6B is [1, −0.6].
"""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from course_lib.data.inputs import Array, Numbers, coefficients, on_grid, whole_number
from course_lib.data.tables import as_frame, numbers
from course_lib.data.time_labels import as_times


def ar_polynomial(phi: Numbers, period: int = 1) -> Array:
    """φ(Bᵐ) = 1 − φ₁Bᵐ − φ₂B²ᵐ − …, where m is the period."""
    return ma_polynomial(np.negative(phi), period)


def ma_polynomial(theta: Numbers, period: int = 1) -> Array:
    """θ(Bᵐ) = 1 + θ₁Bᵐ + θ₂B²ᵐ + …, where m is the period."""
    polynomial = np.zeros(len(theta) * period + 1)
    polynomial[0], polynomial[period::period] = 1.0, theta
    return polynomial


def backshift(lag: int) -> Array:
    """B to the power `lag`."""
    return np.r_[np.zeros(lag), 1.0]


def difference_polynomial(d: int, seasonal_d: int = 0, period: int = 1) -> Array:
    """(1 − B)ᵈ (1 − Bᵐ)ᴰ."""
    polynomial = np.ones(1)
    for lag in [1] * d + [period] * seasonal_d:
        polynomial = np.convolve(polynomial, ar_polynomial([1.0], lag))
    return polynomial


def apply_polynomial(polynomial: Array, values: Array) -> Array:
    """Σⱼ cⱼ·v[t − j] down each column; NaN wherever a value that it needs is not there."""
    result = np.zeros(values.shape)
    for lag in np.flatnonzero(polynomial):
        result[lag:] += polynomial[lag] * values[: max(len(values) - lag, 0)]
        result[:lag] = np.nan
    return result


def ar_filter(data: pd.Series | pd.DataFrame, phi: float | Numbers) -> pd.Series | pd.DataFrame:
    """φ(B) applied to a series or to every column of a table; the first p rows become NaN.

    >>> ar_filter(pd.Series([2.0, 4.0, 6.0]), 0.5).tolist()
    [nan, 3.0, 4.0]
    """
    frame = as_frame(data, "data")[0]
    values, index = on_grid(numbers(frame, frame.index), frame.index)
    filtered = apply_polynomial(ar_polynomial(coefficients(phi, "phi")), values)
    if len(index) > len(frame):  # the gaps have done their work; keep to the rows given
        filtered = filtered[index.get_indexer(as_times(frame.index))]
    if isinstance(data, Mapping) or np.ndim(data) == 2:
        return pd.DataFrame(
            filtered, frame.index, list(data) if isinstance(data, Mapping | pd.DataFrame) else None
        )
    return pd.Series(filtered[:, 0], frame.index, name=getattr(data, "name", None))


def expand_ratio(numerator: Numbers, denominator: Numbers, terms: int) -> Array:
    """The first coefficients of the power series numerator(B) / denominator(B)."""
    pulse = np.zeros(terms)
    pulse[:1] = 1.0
    return lfilter(numerator, denominator, pulse)


def impulse_response(
    delta: float | Numbers, omega: float | Numbers = (), delay: int = 0, max_lag: int = 20
) -> pd.Series:
    """The weights α₀, α₁, … of α(B) = δ(B)·B^delay / ω(B). Their running sum is the step response.

    >>> impulse_response(2.0, 0.5, delay=1, max_lag=3).tolist()
    [0.0, 2.0, 1.0, 0.5]
    """
    numerator = np.r_[np.zeros(whole_number(delay, "delay")), coefficients(delta, "delta")]
    if not np.size(delta):
        raise ValueError("delta needs at least one coefficient.")
    denominator = ar_polynomial(coefficients(omega, "omega"))
    weights = expand_ratio(numerator, denominator, whole_number(max_lag, "max_lag") + 1)
    return pd.Series(weights, name="weight").rename_axis("lag")


def inverse_roots(polynomial: Array) -> np.ndarray:
    """The reciprocals of the roots: all inside the unit circle for a stable filter."""
    return np.roots(polynomial)


def is_stable(polynomial: Array) -> bool:
    return bool((np.abs(inverse_roots(polynomial)) < 1).all())


def from_partials(partials: Iterable[float]) -> list[float]:
    """AR coefficients with these partial autocorrelations: stationary if all lie in (−1, 1)."""
    phi: list[float] = []
    for partial in partials:
        phi = [a - partial * b for a, b in zip(phi, phi[::-1], strict=True)] + [partial]
    return phi


def to_partials(phi: Numbers) -> Array:
    """The inverse of `from_partials`: the Durbin–Levinson recursion run backwards."""
    partials = np.array(phi, dtype=float)
    for k in range(len(partials) - 1, 0, -1):
        partials[:k] = (partials[:k] + partials[k] * partials[:k][::-1]) / (1 - partials[k] ** 2)
    return partials


def invertible_twin(theta: Array) -> Array:
    """The invertible MA coefficients that have the same autocorrelations as `theta`."""
    if np.abs(theta).sum() <= 1:
        return theta
    roots = inverse_roots(ma_polynomial(theta))
    outside = np.abs(roots) > 1
    roots[outside] = 1 / roots[outside].conj()
    return np.poly(roots).real[1:] if outside.any() else theta
