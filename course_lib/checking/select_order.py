"""Compare ARMA orders for the errors by AICc."""

from collections.abc import Sequence

import pandas as pd

from course_lib.data.inputs import SeriesLike, TableLike, prepare
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import Regression, ranking


def select_order(
    y: SeriesLike,
    X: TableLike = None,
    max_p: int = 3,
    max_q: int = 3,
    d: int = 0,
    *,
    seasonal_order: Sequence[int] | None = None,
    drift: bool = False,
    intercept: bool = True,
) -> pd.DataFrame:
    """Fit ARIMA(p, d, q) errors for every p ≤ max_p and q ≤ max_q; the best AICc comes first.

    The columns are `p`, `q`, `aicc`, `aic`, `bic`, `llf` and `doubtful`, which marks a root near
    the unit circle or roots that nearly cancel. Each row is the fit that `arima_errors` gives.
    d and the seasonal order stay fixed, because AICc cannot compare different differencing.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> select_order(sales["company"], sales["industry"], 2, 0)["p"].tolist()
    [1, 2, 0]
    """
    largest = Orders.checked((max_p, d, max_q), seasonal_order)
    return ranking(Regression(prepare(y, X), largest, drift, intercept).problem, largest)
