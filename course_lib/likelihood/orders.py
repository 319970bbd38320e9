"""The orders of a seasonal ARIMA model, and the map from a search point to its coefficients."""

import math
from collections.abc import Sequence
from operator import neg
from typing import NamedTuple

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, whole_number
from course_lib.series.filters import (
    ar_polynomial,
    difference_polynomial,
    from_partials,
    invertible_twin,
    ma_polynomial,
)
from course_lib.series.process import Process

# tanh(9) is 1 − 3e-8: nearer to a unit root than that, the covariances lose all their digits.
EDGE = 9.0
BLOCKS = ("ar", "ma", "sar", "sma")


def stable_coefficients(free: Sequence[float]) -> list[float]:
    """Any real numbers → partial autocorrelations in (−1, 1) → a stationary AR polynomial."""
    if free and max(map(abs, free)) > EDGE:
        free = [min(max(value, -EDGE), EDGE) for value in free]
    return from_partials(map(math.tanh, free))


class Orders(NamedTuple):
    """A search point lists the AR, MA, seasonal AR and seasonal MA blocks, then any extra values.

    The AR blocks go through `stable_coefficients`. The MA blocks are the coefficients themselves:
    a non-invertible θ has the likelihood of its invertible twin, so the search may cross the
    boundary, where the maximum often lies, and be reflected afterwards.
    """

    p: int = 0
    q: int = 0
    P: int = 0
    Q: int = 0
    d: int = 0
    D: int = 0
    period: int = 1

    @classmethod
    def checked(cls, order: Sequence[int], seasonal_order: Sequence[int] | None = None) -> "Orders":
        seasonal = (0, 0, 0, 0) if seasonal_order is None else seasonal_order
        for each in order, seasonal:
            if np.iterable(each) and any(map(pd.api.types.is_list_like, each)):
                raise ValueError(
                    f"An order is made of single numbers, unlike {each!r}. Subsets of lags are not "
                    "supported: give the longest lag, or use seasonal_order for a seasonal one."
                )
        if np.shape(order) != (3,):
            raise ValueError(f"The order must be three numbers (p, d, q), not {order!r}.")
        if np.shape(seasonal) != (4,):
            raise ValueError(f"The seasonal order must be (P, D, Q, m), not {seasonal!r}.")
        p, d, q, P, D, Q = (
            whole_number(value, f"The order {name}", 0, most)
            for value, name, most in zip(
                [*order, *seasonal[:3]], "pdqPDQ", (40, 3, 40, 6, 2, 6), strict=True
            )
        )
        period = whole_number(seasonal[3], "The seasonal period m", 2) if P or D or Q else 1
        return cls(p, q, P, Q, d, D, period)

    @classmethod
    def of_arma(cls, p: int, q: int = 0) -> "Orders":
        if np.iterable(p):
            raise ValueError(
                f"p is the AR order, a single number, not {p!r}. Subsets of lags are not "
                "supported; for an order (p, d, q), use cl.arima_errors."
            )
        return cls.checked((p, 0, q))

    @property
    def size(self) -> int:
        return sum(self[:4])

    @property
    def lost(self) -> int:
        """The rows that differencing uses up."""
        return self.d + self.D * self.period

    @property
    def difference(self) -> Array:
        return difference_polynomial(self.d, self.D, self.period)

    @property
    def names(self) -> list[str]:
        sizes = zip(BLOCKS, self, strict=False)
        return [f"{block}{lag + 1}" for block, size in sizes for lag in range(size)]

    def __str__(self) -> str:
        seasonal = f"({self.P},{self.D},{self.Q})[{self.period}]" if self.period > 1 else ""
        return f"ARIMA({self.p},{self.d},{self.q}){seasonal}"

    def split(self, point: Array) -> list[list[float]]:
        """The four blocks and the extra values."""
        values, p, q, P, Q = point.tolist(), *self[:4]
        a, b, c = p + q, p + q + P, p + q + P + Q
        return [values[:p], values[p:a], values[a:b], values[b:c], values[c:]]

    def coefficients(self, point: Array) -> list[list[float]]:
        ar, ma, sar, sma, _ = self.split(point)
        return [stable_coefficients(ar), ma, stable_coefficients(sar), sma]

    def at_edge(self, point: Array) -> bool:
        """Whether the search ran up against a unit AR root, rather than finding a peak."""
        ar, _, sar, _, extra = self.split(point)
        return any(abs(value) > EDGE - 1 for value in ar + sar + extra)

    def polynomials(self, point: Array) -> tuple[Array, Array]:
        """φ(B)Φ(Bᵐ) and θ(B)Θ(Bᵐ)."""
        phi, theta, seasonal_phi, seasonal_theta = self.coefficients(point)
        ar, ma = np.array([1.0, *map(neg, phi)]), np.array([1.0, *theta])
        if self.P:
            ar = np.convolve(ar, ar_polynomial(seasonal_phi, self.period))
        if self.Q:
            ma = np.convolve(ma, ma_polynomial(seasonal_theta, self.period))
        return ar, ma

    def process(self, point: Array) -> Process:
        return Process(*self.polynomials(point), self.d, self.D, self.period)

    def reflected(self, point: Array) -> Array:
        """The same model with invertible MA polynomials."""
        ar, ma, sar, sma, extra = map(np.array, self.split(point))
        return np.concatenate([ar, invertible_twin(ma), sar, invertible_twin(sma), extra])
