"""Regression with seasonal ARIMA errors by exact maximum likelihood."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from course_lib.data.inputs import Sample, SeriesLike, TableLike, prepare
from course_lib.likelihood.design import with_deterministic
from course_lib.likelihood.maximum_likelihood import Estimate, Problem
from course_lib.likelihood.orders import Orders
from course_lib.results.fit import Fit, series_of
from course_lib.results.signal import Signal


def arima_errors(
    y: SeriesLike,
    X: TableLike = None,
    order: Sequence[int] = (1, 0, 0),
    seasonal_order: Sequence[int] | None = None,
    drift: bool = False,
    *,
    intercept: bool = True,
) -> Fit:
    """y = β₀ + Xβ + η with φ(B)Φ(Bˢ)(1 − B)ᵈ(1 − Bˢ)ᴰ η = θ(B)Θ(Bˢ)w, as R's `arima` fits it.

    `order` is (p, d, q) and `seasonal_order` is (P, D, Q, s). Differencing removes the intercept;
    `drift` adds a slope in t = 1, 2, …. A row with NaN in y or X stays on the time grid as a gap.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> round(float(arima_errors(sales["company"], sales["industry"], (1, 0, 0)).params["ar1"]), 3)
    0.629
    """
    orders = Orders.checked(order, seasonal_order)
    return Regression(prepare(y, X), orders, drift, intercept).fit(orders).announced()


class Regression:
    """One y and X, to be fitted at any ARMA order up to `largest` without repeating work."""

    def __init__(
        self, sample: Sample, largest: Orders, drift: bool = False, intercept: bool = True
    ):
        self.sample = sample
        X, self.names = with_deterministic(sample, intercept and not largest.lost, drift)
        self.problem = Problem(sample.y, X, self.names, largest)

    def fit(self, orders: Orders) -> Fit:
        estimate = self.problem.estimate(orders)
        params = pd.Series(estimate.values, index=orders.names + self.names, dtype=float)
        beta = dict(zip(self.names, estimate.values[orders.size :], strict=True))
        return Fit(
            method=f"Regression with {orders} errors, maximum likelihood",
            params=params,
            covariance=estimate.covariance,
            **summary_of(estimate, orders),
            **series_of(self.sample, Signal.linear(beta, self.sample.names), estimate.process),
        )


def summary_of(estimate: Estimate, orders: Orders) -> dict[str, Any]:
    """The fields of a `Fit` that come straight from the likelihood."""
    return {
        "sigma2": estimate.sigma2,
        "nobs": estimate.nobs,
        "llf": estimate.llf,
        "parameter_count": len(estimate.values) + 1,
        "arma_count": orders.size,
        "converged": estimate.converged,
        "doubts": estimate.doubts,
    }
