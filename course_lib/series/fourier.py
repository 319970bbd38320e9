"""Sines and cosines, as regressors for a smooth seasonal pattern."""

from numbers import Integral, Real

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, whole_number
from course_lib.data.time_grid import continue_grid, is_time, regular_grid
from course_lib.data.time_labels import as_times


def fourier(
    index: pd.Index | int, period: float, K: int, *, steps: int | None = None
) -> pd.DataFrame:
    """sin(2πkt / period) and cos(2πkt / period) for k = 1 … K, in columns `sin1`, `cos1`, ….

    `period` is in rows, and need not be whole: 365.25, or 52.18 for weeks. t is counted from a
    fixed origin, not from the first row, so the terms for a later index carry on from these.
    With `steps`, the result is instead for that many times after the end of `index`.
    A sine that is always zero (2k = period) is left out.

    >>> fourier(pd.RangeIndex(8), 4, 1, steps=2).round(2).to_dict("index")
    {8: {'sin1': 0.0, 'cos1': 1.0}, 9: {'sin1': 1.0, 'cos1': 0.0}}
    """
    if not isinstance(period, Real) or not 2 <= float(period) < np.inf:
        raise ValueError(f"period must be a number of rows, at least 2, not {period!r}.")
    whole_number(K, "K", 1, int(period // 2))
    if isinstance(index, Integral):
        index = pd.RangeIndex(whole_number(index, "index", 1))
    if isinstance(index, pd.Series | pd.DataFrame) or np.ndim(index) != 1 or not len(index):
        raise ValueError("index must list the times. Pass your data's .index.")
    index = index if isinstance(index, pd.Index) else pd.Index(index)
    times = as_times(index)
    grid = regular_grid(times)
    if _spacing_is_unclear(times) or len(grid) < 2 and steps:
        raise ValueError("So few times do not show their spacing. Use steps= on the data's index.")
    t = _first_count(grid) + grid.get_indexer(times)
    if steps is not None:
        index = continue_grid(grid, whole_number(steps, "steps", 1))
        t = t[-1] + np.arange(1, steps + 1)
    columns = {}
    for k in range(1, K + 1):
        angle = 2 * np.pi * np.mod(k * t, period) / period
        if 2 * k != period:
            columns[f"sin{k}"] = np.sin(angle)
        columns[f"cos{k}"] = np.cos(angle)
    return pd.DataFrame(columns, index=index)


def _spacing_is_unclear(times: pd.Index) -> bool:
    """One date, or a few weekdays that could be calendar days or trading days."""
    if not isinstance(times, pd.DatetimeIndex) or times.freq is not None or len(times) > 5:
        return False
    daily = len(times) > 1 and np.diff(times).min() == pd.Timedelta(days=1)
    return len(times) == 1 or daily and bool((times.day_of_week < 5).all())


def _first_count(grid: pd.Index) -> float:
    """The first time, in rows since zero or since the start of 1970."""
    if not is_time(grid):
        return 0
    if isinstance(grid, pd.PeriodIndex):
        return _in_steps(grid.asi8, grid.freq.n)
    if isinstance(grid, pd.TimedeltaIndex):
        return _in_steps(grid.asi8, 1)
    if isinstance(grid, pd.DatetimeIndex):
        return _first_date_count(pd.date_range(grid[0], periods=2, freq=grid.freq))
    if grid.dtype.kind != "f":
        return _in_steps(grid.to_numpy(), 1)
    # Decimal years are rounded, and over 2,000 years a small error in the step would tell.
    span = grid[-1] - grid[0]
    per_unit = (len(grid) - 1) / span if span else np.nan
    if not abs(per_unit - np.round(per_unit)) * span < 0.3 or per_unit < 0.5:
        raise ValueError(
            "The index does not have a whole number of rows a year. Use dates instead."
        )
    return np.floor(grid[0] * np.round(per_unit) + 0.25)


def _first_date_count(pair: pd.DatetimeIndex) -> int:
    clock = pair.tz_localize(None)
    days = clock.to_numpy().astype("datetime64[D]")
    if isinstance(pair.freq, pd.offsets.BDay):
        return np.busday_count("1970-01-01", days[0]) // pair.freq.n
    if pair[1] - pair[0] < pd.Timedelta(hours=20):
        return _in_steps(pair.asi8, 1)
    by_months = (days[1] - days[0]).astype(int) > 25 and not isinstance(
        pair.freq, pd.offsets.Week | pd.offsets.Day
    )
    return _in_steps((days.astype("datetime64[M]") if by_months else days).astype(np.int64), 1)


def _in_steps(ticks: Array, usual_step: int) -> int:
    return int(ticks[0] // (ticks[1] - ticks[0] if len(ticks) > 1 else usual_step))
