"""Match what a user passes as the future to a sample's regressors and times."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, Sample, SeriesLike, TableLike, warn, whole_number
from course_lib.data.tables import as_frame, numbers
from course_lib.data.time_grid import (
    continue_grid,
    is_dated,
    is_time,
    label,
    positions,
    require_distinct,
)
from course_lib.data.time_labels import as_times

MOST_STEPS = 5000


class Future(NamedTuple):
    """Values on the times that follow a sample. `asked` leaves out times that the user skipped."""

    values: Array
    times: pd.Index
    asked: Array


def prepare_future(sample: Sample, X_future: TableLike, steps: int | None) -> Future:
    """Future regressors in the sample's column order, with NaN where they are not given."""
    if X_future is None and steps is None:
        raise ValueError("Say how far to forecast: pass the future regressors, or steps=.")
    rows, values = _rows(sample, _by_name(sample, X_future, "X_future"), sample.X, "X_future")
    count = whole_number(len(rows) if steps is None else steps, "steps", 1, MOST_STEPS)
    beyond = rows.max(initial=-1) + 1 + np.arange(max(count - len(rows), 0))
    return _placed(sample, np.r_[rows, beyond][:count], values[:count])


def prepare_continuation(sample: Sample, y_new: SeriesLike, X_new: TableLike) -> Future:
    """Further observations: the regressors' columns, then y's."""
    response, table = as_frame(y_new, "y_new")[0], _by_name(sample, X_new, "X_new")
    if response.shape[1] != 1:
        raise ValueError(f"y_new must be one series, but it has {response.shape[1]} columns.")
    rows, y = _rows(sample, response, sample.y[:, None], "y_new")
    x_rows, X = _rows(sample, table, sample.X, "X_new")
    if not len(rows):
        raise ValueError("y_new is empty. Leave it out for the predictions within the sample.")
    if sample.names and X_new is not None and not np.isin(rows, x_rows).all():
        raise ValueError("X_new lacks some of the rows of y_new. Give both the same index.")
    future = _placed(sample, rows, np.column_stack([np.full((len(y), X.shape[1]), np.nan), y]))
    needed = x_rows < len(future.times)
    future.values[x_rows[needed], :-1] = X[needed]
    return future


def _placed(sample: Sample, rows: Array, values: Array) -> Future:
    times = continue_grid(sample.times, rows[-1] + 1)
    placed = np.full((len(times), values.shape[1]), np.nan)
    placed[rows[: len(values)]] = values
    return Future(placed, times, np.isin(np.arange(len(times)), rows))


def _by_name(sample: Sample, data: TableLike, role: str) -> pd.DataFrame:
    if data is None:
        return pd.DataFrame(columns=sample.names)
    if isinstance(data, pd.Series) and set(map(str, data.index)) >= set(sample.names) != set():
        data = data.to_dict()  # one row, as from X.mean()
    table, named = as_frame(data, role)
    if not named and table.shape[1] == len(sample.names):
        numbered = [f"x{j + 1}" for j in range(len(sample.names))]
        if len(sample.names) > 1 and (sample.named_by_user or sample.names != numbered):
            problem = (
                f"{role} has no column names, so its columns could be in any order. "
                f"Pass a DataFrame with the columns {sample.names}."
            )
            if sample.named_by_user:
                raise ValueError(problem)
            warn(problem)  # a dictionary of arrays may be continued by an array
        return table.set_axis(sample.names, axis=1)
    if absent := [name for name in sample.names if name not in table.columns]:
        raise ValueError(f"{role} is missing the future regressor(s) {absent}. Add them.")
    return table[sample.names]


def _rows(sample: Sample, table: pd.DataFrame, past: Array, role: str) -> tuple[Array, Array]:
    """How far beyond the sample each future row of the table lies, from 0, and its values."""
    index, values = as_times(table.index), numbers(table, table.index)
    if not len(table):
        return np.arange(0), values
    if is_dated(index) and not is_dated(sample.times):
        raise ValueError(
            f"{role} is indexed by date but the data were not. Fit on dated data, or match "
            f"the rows by position with {role}.reset_index(drop=True)."
        )
    if is_time(index) and is_dated(index) == is_dated(sample.times):
        # Rows numbered from 0 are a fresh table, unless they hold the sample under its own numbers.
        fresh = pd.api.types.is_integer_dtype(index) and index[0] == 0
        if not fresh or _holds_sample(table, sample.times, past):
            return _by_time(sample, index, values, role)
    values = _after_history(values, past, list(table.columns), role)
    return np.arange(len(values)), values


def _same(a: Array, b: Array) -> bool:
    reach = 1e-9 * np.nan_to_num(np.abs(b)).max(axis=0, initial=0)
    return a.shape == b.shape and bool(((np.abs(a - b) <= reach) | np.isnan(b)).all())


def _holds_sample(table: pd.DataFrame, times: pd.Index, past: Array) -> bool:
    if not past.size or table.index.has_duplicates or times.dtype != table.index.dtype:
        return False
    if len(table) == len(past) and _repeats(past):
        return False
    return _same(numbers(table.reindex(times), times), past)


def _by_time(sample: Sample, index: pd.Index, values: Array, role: str) -> tuple[Array, Array]:
    require_distinct(index)
    grid = continue_grid(sample.times, 3 * len(index) + 10)
    rows = positions(sample.times.append(grid), index) - len(sample.times)
    order = np.argsort(rows)
    order = order[rows[order] >= 0]
    advice = f"Its index must continue the data's, starting at {label(grid[0])}."
    if not len(order):
        raise ValueError(f"{role} has no row for {label(grid[0])}, so it is no future. {advice}")
    # A market may be shut on the first day; on any other grid, a late start is a mistake.
    if rows[order[0]] > 4 * isinstance(getattr(grid, "freq", None), pd.offsets.BDay):
        raise ValueError(f"{role} has no row for {label(grid[0])}. {advice}")
    stray = (rows < -len(sample.times)) & (index > index[order[0]])
    if stray.any():
        raise ValueError(f"{label(index[stray][0])} in {role} is off the data's spacing. {advice}")
    return rows[order], values[order]


def _after_history(values: Array, past: Array, names: list[str], role: str) -> Array:
    """Rows that have no times, less the sample's own if they begin with those."""
    given, n = past[~np.isnan(past).all(axis=1)], len(past)
    restarted = [
        name
        for name, new, old in zip(names, values.T, past.T, strict=True)
        if len(np.unique(new)) > 2 and _same(new[:n], old[: len(new)]) and not _repeats(old)
    ]
    for history in (past, given) if past.size and not _repeats(past) else ():
        if _same(values[: len(history)], history):
            if len(values) == len(history):
                raise ValueError(f"{role} is the sample's own data. Pass the rows that follow it.")
            return values[len(history) :]
    if restarted:
        warn(
            f"In {role}, {restarted} start again from the sample's first rows. Pass the values "
            "that follow its last row, unless you mean to replay the past."
        )
    return values


def _repeats(past: Array) -> bool:
    """Whether the rows are a whole number of cycles, so that their start is also their future."""
    n = len(past)
    return any(_same(past[s:], past[:-s]) for s in range(1, n // 2 + 1) if n % s == 0)
