"""Pass two series through the one filter that whitens the first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.data.inputs import Sample, SeriesLike, prepare_pair
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import Regression
from course_lib.results.fit import Fit
from course_lib.series.correlation import ccf


@dataclass(frozen=True, eq=False, repr=False)
class Prewhitened:
    """The filtered series `x` and `y`, and the `fit` to x that made the filter. Unpacks as x, y."""

    x: pd.Series
    y: pd.Series
    fit: Fit

    def __iter__(self) -> Iterator[pd.Series]:
        return iter((self.x, self.y))

    def __repr__(self) -> str:
        return f"{self.x.name} and {self.y.name}, {len(self.x)} rows, filtered by\n{self.fit!r}"

    def ccf(self, max_lag: int = 20) -> pd.Series:
        """The CCF of the filtered series: x leads y at negative lags."""
        return ccf(self.x, self.y, max_lag)

    def weights(self, max_lag: int = 20) -> pd.Series:
        """Estimates of the impulse response α₀ … α_max_lag: the CCF at −h, times s_y / s_x."""
        leading = self.ccf(max_lag).loc[:0].to_numpy()[::-1]
        return pd.Series(leading * self.y.std() / self.x.std(), name="weight").rename_axis("lag")


def prewhiten(
    x: SeriesLike,
    y: SeriesLike,
    order: Sequence[int] = (1, 0, 0),
    seasonal_order: Sequence[int] | None = None,
) -> Prewhitened:
    """Fit an ARIMA model to x, and apply its filter φ(B)(1 − B)ᵈ/θ(B) to both x and y.

    Each is centred first. The rows that differencing and the AR part use up are dropped.

    >>> from course_lib import load
    >>> fish = load("fish")
    >>> int(prewhiten(fish["soi"], fish["rec"], order=(1, 0, 0)).ccf().idxmin())
    -5
    """
    pair, orders = prepare_pair(y, x), Orders.checked(order, seasonal_order)
    alone = Sample(pair.X[:, 0], pair.X[:, :0], pair.index, pair.names[0], [], False)
    # After one difference a mean becomes a drift, which the filter must not mistake for memory.
    fit = Regression(alone, orders, drift=orders.d + orders.D == 1).fit(orders).announced()
    if pair.complete.sum() <= orders.lost + len(fit.process.ar):
        raise ValueError("Too few rows have both x and y. Supply more data, or lower the order.")
    shared = np.flatnonzero(pair.complete)
    first = shared[0] + orders.lost + len(fit.process.ar) - 1

    def filtered(values: np.ndarray, name: str) -> pd.Series:
        values = np.where(pair.complete, values, np.nan)
        slope = np.diff(values[shared[[0, -1]]]) / (shared[-1] - shared[0]) if orders.lost else 0
        values = values - slope * np.arange(len(values))
        return pair.series(fit.process.innovations(values - np.nanmean(values)), name).iloc[first:]

    return Prewhitened(filtered(alone.y, alone.y_name), filtered(pair.y, pair.y_name), fit)
