"""Regression with seasonal ARIMA errors by exact maximum likelihood."""

from collections.abc import Sequence

from course_lib.data.inputs import SeriesLike, TableLike, prepare
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import Regression
from course_lib.results.fit import Fit


def arima_errors(
    y: SeriesLike,
    X: TableLike = None,
    order: Sequence[int] = (1, 0, 0),
    seasonal_order: Sequence[int] | None = None,
    drift: bool = False,
    *,
    intercept: bool = True,
) -> Fit:
    """y = β₀ + Xβ + η with φ(B)Φ(Bᵐ)(1 − B)ᵈ(1 − Bᵐ)ᴰ η = θ(B)Θ(Bᵐ)w, as R's `arima` fits it.

    `order` is (p, d, q) and `seasonal_order` is (P, D, Q, m). Differencing removes the intercept;
    `drift` adds a slope in t = 1, 2, …. A row with NaN in y or X stays on the time grid as a gap.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> round(float(arima_errors(sales["company"], sales["industry"], (1, 0, 0)).params["ar1"]), 3)
    0.629
    """
    orders = Orders.checked(order, seasonal_order)
    return Regression(prepare(y, X), orders, drift, intercept).fit(orders).announced()
