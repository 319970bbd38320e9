"""Regression of y on past values of x and of itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from course_lib.data.inputs import Array, Sample, SeriesLike, TableLike, prepare, whole_number
from course_lib.likelihood.design import require_rows
from course_lib.likelihood.least_squares import least_squares
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import Regression
from course_lib.results.fit import Fit
from course_lib.results.signal import Response, Signal
from course_lib.series.filters import apply_polynomial, is_stable

Lags: TypeAlias = int | Iterable[int]


def lagged_regression(
    y: SeriesLike,
    x: TableLike,
    x_lags: Lags | Mapping[str, Lags] = (0,),
    y_lags: Lags = (),
    *,
    order: Sequence[int] | None = None,
    intercept: bool = True,
    drop_first: int = 0,
) -> Fit:
    """y[t] = β₀ + Σ aₖ·y[t − k] + Σ bⱼ·x[t − j] + error, over the lags listed.

    By least squares, or with `order` by maximum likelihood with ARIMA errors. With several inputs,
    `x_lags` may map each column to its own lags. A row is used only if every lag that it needs was
    observed. `drop_first` leaves out at least that many rows, to compare models on one sample.

    >>> from course_lib import load
    >>> fish = load("fish")
    >>> list(lagged_regression(fish["rec"], fish["soi"], x_lags=[5, 6], y_lags=[1]).params.index)
    ['intercept', 'rec_lag1', 'soi_lag5', 'soi_lag6']
    """
    return fit_lags(prepare(y, x, "x"), x_lags, y_lags, order, intercept, drop_first).announced()


def fit_lags(
    sample: Sample,
    x_lags: Lags | Mapping[str, Lags],
    y_lags: Lags,
    order: Sequence[int] | None,
    intercept: bool,
    drop_first: int = 0,
) -> Fit:
    if not isinstance(x_lags, Mapping):
        x_lags = dict.fromkeys(sample.names, _lags(x_lags, "x_lags", 0))
    if set(x_lags) != set(sample.names):
        raise ValueError(f"x_lags names {list(x_lags)}, but x has the columns {sample.names}.")
    lags = [
        _lags(y_lags, "y_lags", 1),
        *(_lags(x_lags[name], "x_lags", 0) for name in sample.names),
    ]
    longest = max([whole_number(drop_first, "drop_first"), *(lag for each in lags for lag in each)])
    require_rows(len(sample.y) - longest, 2)

    sources = list(zip([sample.y_name, *sample.names], [sample.y, *sample.X.T], lags, strict=True))
    names = [f"{name}_lag{lag}" for name, _, each in sources for lag in each]
    columns = [
        apply_polynomial(_placed([lag], [1.0]), values)
        for _, values, each in sources
        for lag in each
    ]
    y = np.where(np.arange(len(sample.y)) < longest, np.nan, sample.y)
    lagged = replace(sample, y=y, X=np.reshape(columns, (len(names), len(y))).T, names=names)
    if order is None:
        fit: Fit = replace(least_squares(lagged, intercept), lagged=True)
    else:
        orders = Orders.checked(order)
        fit = Regression(lagged, orders, intercept=intercept).fit(orders)

    own, *others = (
        _placed(each, [fit.params[f"{name}_lag{lag}"] for lag in each]) for name, _, each in sources
    )
    feedback = np.r_[1.0, -own[1:]]
    responses = [Response(column, numerator) for column, numerator in enumerate(others)]
    explosive = [
        "The coefficients on the lags of y have a root on or inside the unit circle, so the "
        "effect of x never settles. Consider differencing."
    ]
    return replace(
        fit,
        sample=sample,
        signal=Signal(fit.signal.constant, 0.0, responses, feedback=feedback),
        doubts=fit.doubts + ([] if is_stable(feedback) else explosive),
    )


def _lags(lags: Lags | None, name: str, least: int) -> list[int]:
    listed = [] if lags is None else list(lags) if isinstance(lags, Iterable) else [lags]
    checked = [whole_number(lag, f"Each of {name}", least) for lag in listed]
    if len(set(checked)) < len(checked):
        raise ValueError(f"{name} lists a lag twice: {checked}. Remove the duplicate.")
    return checked


def _placed(lags: Sequence[int], values: Sequence[float]) -> Array:
    polynomial = np.zeros(max(lags, default=0) + 1)
    polynomial[list(lags)] = values
    return polynomial
