"""Put a table on a regular time index."""

import pandas as pd

from course_lib.data.time_grid import label, regular_grid

MERGES = ("mean", "sum", "first", "last")
KINDS = {"Y": "year", "Q": "quarter", "M": "month", "W": "week"}
STARTS = {"Y": "YS", "Q": "QS", "M": "MS"}


def on_grid(
    frame: pd.DataFrame, freq: str | None, duplicates: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """The frame in time order with a row for every period, and remarks on what that took."""
    remarks, dated = [], isinstance(frame.index, pd.DatetimeIndex)
    if not frame.index.is_monotonic_increasing:
        frame = frame.sort_index(kind="stable")
        remarks.append("sorted oldest first")
    if dated and freq is None and _monthly_on_varying_days(frame.index):
        freq = "M"
        remarks.append("dates moved to the first of the month")
    if dated and freq and freq[0] in STARTS:
        frame = frame.set_axis(
            frame.index.to_period(freq[0]).to_timestamp().as_unit(frame.index.unit)
        )
        freq = STARTS[freq[0]]
    if frame.index.has_duplicates:
        if duplicates not in MERGES:
            raise ValueError(
                f"The time {label(frame.index[frame.index.duplicated()][0])} is repeated. Remove "
                f"the duplicates, or pass duplicates= one of {MERGES}. If the file stacks several "
                "series, pass time=False and select one."
            )
        numeric = frame.select_dtypes("number").columns
        merged = frame.groupby(level=0).agg(
            {name: duplicates if name in numeric else "first" for name in frame}
        )
        frame = merged.where(frame.groupby(level=0).count() > 0)
        remarks.append(f"repeated times merged by {duplicates}")
    grid = _grid(frame.index, freq if dated else None)
    if len(grid) > len(frame):
        remarks.append(f"{len(grid) - len(frame)} missing period(s) kept as gaps")
    return frame.reindex(grid), remarks


def _grid(index: pd.Index, freq: str | None) -> pd.Index:
    if freq is None:
        try:
            return regular_grid(index)
        except ValueError:
            raise ValueError(
                "The times are not evenly spaced. Pass freq= (such as 'D' or 'M') to place them on "
                "a grid, or time=False to treat the rows as consecutive."
            ) from None
    grid = pd.date_range(index[0], index[-1], freq=freq, name=index.name, unit=index.unit)
    for stray in index[~index.isin(grid)][:1]:
        raise ValueError(f"{label(stray)} does not fall on freq={freq!r}. Choose another freq.")
    return grid


def _monthly_on_varying_days(index: pd.DatetimeIndex) -> bool:
    """As when each month is dated by its last trading day, holidays and all."""
    months = index.to_period("M")
    varying = index.day.nunique() > 1 and not index.is_month_end.all()
    return (
        varying
        and len(index) > 2
        and months.is_unique
        and (index[-1] - index[0]).days / (len(index) - 1) < 45
    )


def spacing(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex) or index.freq is None:
        return "numbered"
    words = {
        "MS": "monthly",
        "ME": "monthly",
        "3MS": "quarterly",
        "3ME": "quarterly",
        "QS": "quarterly",
    }
    words |= {
        "12MS": "yearly",
        "12ME": "yearly",
        "YS": "yearly",
        "7D": "weekly",
        "D": "daily",
        "B": "on weekdays",
    }
    return words.get(index.freqstr.split("-")[0], f"every {index.freqstr}")
