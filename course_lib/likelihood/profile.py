"""The exact Gaussian likelihood of a regression with ARMA errors: lecture 3, in code.

For given φ and θ, whiten y and X. Least squares then gives β, the mean square gives σ², and

    −log L = (n/2)·(log(2πσ²) + 1) + ½·log |Γ|

depends on φ and θ alone. Only those are searched for.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from course_lib.data.inputs import Array
from course_lib.likelihood.orders import Orders
from course_lib.series.gaps import GapSystem
from course_lib.series.whitening import whiten, whiten_each

# In a series this long, arithmetic takes more of the time than calls do.
LONG_SERIES = 2000


class Profile(NamedTuple):
    """The best β and σ² for one choice of φ and θ."""

    beta: Array
    innovations: Array
    log_det: float
    nobs: int
    gram: Array

    @property
    def sigma2(self) -> float:
        return float(self.innovations @ self.innovations) / self.nobs

    @property
    def loss(self) -> float:
        """The negative log-likelihood."""
        return (self.nobs * (math.log(2 * math.pi * self.sigma2) + 1) + self.log_det) / 2

    @property
    def weighted(self) -> Array:
        """A vector whose sum of squares is least exactly where the likelihood is greatest."""
        return self.innovations * math.exp(self.log_det / (2 * self.nobs))

    @property
    def weighted_variance(self) -> float:
        return self.sigma2 * math.exp(self.log_det / self.nobs)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """`columns(extra)` is the differenced matrix [X, y]; only a transfer function has an extra."""

    columns: Callable[[Array], Array]
    missing: np.ndarray
    nobs: int

    def profile(self, orders: Orders, point: Array) -> Profile:
        white, log_det = self.whiten(orders, point, self.columns(point[orders.size :]))
        if white.shape[1] == 1:
            return Profile(np.empty(0), white[:, 0], log_det, self.nobs, np.empty((0, 0)))
        products = white.T @ white
        gram, beta = products[:-1, :-1], products[:-1, -1]
        _, beta, singular = lapack.dposv(gram, beta)
        if singular:
            beta = np.linalg.lstsq(white[:, :-1], white[:, -1])[0]
        return Profile(beta, white[:, -1] - white[:, :-1] @ beta, log_det, self.nobs, gram)

    def whiten(self, orders: Orders, point: Array, columns: Array) -> tuple[Array, float]:
        ar, ma = orders.polynomials(point)
        if len(self.missing):
            return GapSystem(len(columns), self.missing, orders.difference, ar, ma).whiten(columns)
        return whiten(columns, ar, ma)

    def weighted_at(self, orders: Orders, points: Array, beta: Array) -> Array:
        """`Profile.weighted` at each of several points, with β held fixed."""
        extra = points[0, orders.size :]
        if len(extra) or len(self.missing) or self.nobs > LONG_SERIES:
            held = self.holding(beta, extra)
            return np.array([held.profile(orders, point).weighted for point in points])
        columns = self.columns(extra)
        errors = columns[:, -1] - columns[:, :-1] @ beta
        if len(points) == 1:
            white, log_det = whiten(errors[:, None], *orders.polynomials(points[0]))
            return white.T * math.exp(log_det / (2 * self.nobs))
        white, log_dets = whiten_each(errors, [orders.polynomials(point) for point in points])
        return white * np.exp(log_dets / (2 * self.nobs))[:, None]

    def holding(self, beta: Array, extra: Array) -> "Likelihood":
        """The likelihood with β held fixed, which has only one column to whiten."""
        weights = np.concatenate([-beta, [1.0]])[:, None]
        if len(extra):
            return Likelihood(lambda extra: self.columns(extra) @ weights, self.missing, self.nobs)
        errors = self.columns(extra) @ weights
        return Likelihood(lambda _: errors, self.missing, self.nobs)
