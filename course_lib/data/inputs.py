"""Turn whatever a user passes as y and X into checked arrays on one time grid."""

import inspect
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from course_lib.data.time_grid import continue_grid, is_dated, label, regular_grid, require_distinct

Array: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Sequence[float] | Array
SeriesLike: TypeAlias = pd.Series | Numbers
TableLike: TypeAlias = pd.DataFrame | Mapping[str, Any] | SeriesLike | None


class FitWarning(UserWarning):
    """A result was computed, but there is a reason to doubt it."""


def warn(message: str) -> None:
    """Issue a `FitWarning` that points at the user's line, however deep it arose."""
    frame, depth = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("course_lib"):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, FitWarning, stacklevel=depth)


@dataclass(frozen=True, eq=False)
class Sample:
    """A response and its regressors on a regular time grid, with NaN in the gaps."""

    y: Array
    X: Array
    index: pd.Index
    y_name: str
    names: list[str]
    named_by_user: bool

    @property
    def complete(self) -> NDArray[np.bool_]:
        return ~(np.isnan(self.y) | np.isnan(self.X).any(axis=1))

    def series(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=self.index, name=name)


def whole_number(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        kind = "non-negative" if least == 0 else f"at least {least}"
        raise ValueError(f"{name} must be {kind}, not {value}.")
    if most is not None and int(value) > most:
        raise ValueError(f"{name} = {value} is too large here; use at most {most}.")
    return int(value)


def coefficients(values: float | Numbers, name: str) -> Array:
    """One number or a list of them, as a vector."""
    try:
        vector = np.atleast_1d(np.asarray(values, dtype=float))
        if vector.ndim == 1 and np.isfinite(vector).all():
            return vector
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a finite number or a list of them, not {values!r}.")


def prepare(y: SeriesLike, X: TableLike = None, x_role: str = "X") -> Sample:
    """Check y and X, and put them on one regular grid."""
    response = _as_frame(y, "y")
    if response.shape[1] != 1:
        raise ValueError(f"y must be one series, but it has {response.shape[1]} columns. Pick one.")
    table = pd.DataFrame(index=response.index) if X is None else _as_frame(X, x_role)
    if len(table) != len(response):
        raise ValueError(
            f"y has {len(response)} rows but {x_role} has {len(table)}: their lengths must be "
            "equal. Put both in one DataFrame so that the rows line up."
        )
    index = response.index if _has_index(y) else table.index
    grid = regular_grid(index)
    if _has_index(y) and _has_index(X) and not index.equals(table.index):
        require_distinct(table.index)
        pairs = zip(index, table.index, strict=True)
        if clash := next(((a, b) for a, b in pairs if a != b), None):
            raise ValueError(
                f"The indexes of y and {x_role} do not match: y has {label(clash[0])} where "
                f"{x_role} has {label(clash[1])}. Join them on time, as with "
                f"pd.concat([y, {x_role}], axis=1), or give both the same index."
            )
    values = np.column_stack([_numbers(response, index), _numbers(table, index)])
    if len(grid) > len(index):
        warn(
            f"The index skips {len(grid) - len(index)} period(s), which are kept as gaps. If the "
            "rows are really consecutive, use .reset_index(drop=True)."
        )
        values = pd.DataFrame(values, index=index).reindex(grid).to_numpy()
    names = [str(name) for name in table.columns]
    y_name = str(response.columns[0])
    _require_variation(values[:, 0], y_name)
    return Sample(values[:, 0], values[:, 1:], grid, y_name, names, _has_index(X))


def prepare_pair(y: SeriesLike, x: SeriesLike) -> Sample:
    """`prepare` for a response and exactly one input, which must vary too."""
    sample = prepare(y, x, "x")
    if len(sample.names) != 1:
        raise ValueError(f"x must be one series, but it has {len(sample.names)} columns. Pick one.")
    _require_variation(sample.X[:, 0], sample.names[0])
    return sample


def prepare_future(
    sample: Sample, X_future: TableLike, steps: int | None
) -> tuple[Array, pd.Index]:
    """Future regressors in the sample's column order (NaN where not given), and their times."""
    if X_future is None and steps is None:
        raise ValueError("Say how far to forecast: pass the future regressors, or steps=.")
    table = pd.DataFrame(columns=sample.names) if X_future is None else _by_name(sample, X_future)
    numbered = pd.api.types.is_integer_dtype(table.index)
    by_time = is_dated(table.index) or (
        numbered and not is_dated(sample.index) and len(table) > 0 and table.index[0] != 0
    )
    if by_time and is_dated(table.index) != is_dated(sample.index):
        raise ValueError(
            "X_future is indexed by date but the data were not. Fit on dated data, or match "
            "the rows by position with X_future.reset_index(drop=True)."
        )
    horizon = whole_number(len(table) if steps is None else steps, "steps", 1, 5000)
    times = continue_grid(sample.index, max(horizon, len(table)))
    if by_time:
        table = _by_time(table, times)
    values = np.full((len(times), len(sample.names)), np.nan)
    values[: len(table)] = _numbers(table, times)
    return values[:horizon], times[:horizon]


def _by_name(sample: Sample, X_future: TableLike) -> pd.DataFrame:
    table = _as_frame(X_future, "X_future").rename(columns=str)
    unnamed = not _has_index(X_future) or getattr(X_future, "name", "") is None
    if unnamed and table.shape[1] == len(sample.names):
        if sample.named_by_user and len(sample.names) > 1:
            raise ValueError(
                "X_future has no column names, so its columns could be in any order. "
                f"Pass a DataFrame with the columns {sample.names}."
            )
        return table.set_axis(sample.names, axis=1)
    if absent := [name for name in sample.names if name not in table.columns]:
        raise ValueError(f"X_future is missing the future regressor(s) {absent}. Add them.")
    return table[sample.names]


def _by_time(table: pd.DataFrame, times: pd.Index) -> pd.DataFrame:
    if isinstance(times, pd.PeriodIndex) and isinstance(table.index, pd.DatetimeIndex):
        table = table.to_period(times.freq)
    if isinstance(times, pd.DatetimeIndex) and isinstance(table.index, pd.PeriodIndex):
        times = times.to_period(table.index.freq)
    require_distinct(table.index)
    wanted = times[: len(table)]
    if not wanted.isin(table.index).all():
        raise ValueError(
            f"X_future has no row for {label(wanted[~wanted.isin(table.index)][0])}. Its index "
            f"must continue the data's, starting at {label(times[0])}."
        )
    return table.loc[wanted]


def _has_index(data: object) -> bool:
    if isinstance(data, Mapping):
        return any(map(_has_index, data.values()))
    return isinstance(data, pd.Series | pd.DataFrame)


def _as_frame(data: Any, role: str) -> pd.DataFrame:
    stem = role[0].lower()
    if isinstance(data, pd.Series):
        return data.to_frame(stem if data.name is None else data.name)
    if isinstance(data, pd.DataFrame | Mapping):
        frame = pd.DataFrame(data)
        require_unique(map(str, frame.columns))
        return frame
    array = np.asarray(data)
    if array.ndim not in (1, 2):
        raise ValueError(f"{role} must be a series or a table of numbers, not {data!r:.60}.")
    names = [stem] if array.ndim == 1 else [f"{stem}{j + 1}" for j in range(array.shape[1])]
    return pd.DataFrame(array, columns=names)


def require_unique(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(
                f"The name {name!r} would stand for two terms of the model. Rename that column."
            )
        seen.add(name)


def _numbers(frame: pd.DataFrame, index: pd.Index) -> Array:
    if any(dtype.kind not in "fiub" for dtype in frame.dtypes):
        frame = pd.DataFrame({name: _from_text(column, index) for name, column in frame.items()})
    values = frame.to_numpy(dtype=float, na_value=np.nan)
    for row, column in np.argwhere(np.isinf(values))[:1]:
        raise ValueError(
            f"Column {frame.columns[column]!r} is infinite at {label(index[row])} (the log of "
            "zero, perhaps). Correct the value, or set it to NaN to leave a gap."
        )
    return values


def _from_text(column: pd.Series, index: pd.Index) -> pd.Series:
    if column.dtype.kind in "mMc":
        raise ValueError(
            f"Column {column.name!r} holds {column.dtype} values, not real numbers. "
            "Make dates the index; for a trend, use drift=True or a column of numbers."
        )
    numbers = pd.to_numeric(column.astype(object), errors="coerce")
    for row in np.flatnonzero(numbers.isna() & column.notna())[:1]:
        raise ValueError(
            f"Column {column.name!r} holds the text {column.iloc[row]!r} at {label(index[row])}. "
            "Make it numeric: NaN for a missing value, pd.get_dummies for categories."
        )
    return numbers


def _require_variation(values: Array, name: str) -> None:
    present = values[~np.isnan(values)]
    if len(present) < 2:
        raise ValueError(f"Too few rows: {name!r} has {len(present)} value(s). Supply more data.")
    if np.ptp(present) <= 4 * np.finfo(float).eps * np.abs(present).max():
        raise ValueError(f"{name!r} is constant, so there is nothing to model. Check the column.")
