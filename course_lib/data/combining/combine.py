"""`combine`: series from several sources as one DataFrame, joined on time."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd

from course_lib.data.combining.columns import Column, by_the_clock, columns_of
from course_lib.data.combining.remarks import incompleteness, treatment
from course_lib.data.combining.resampling import carried, gathered
from course_lib.data.combining.sources import Source, gather, is_years
from course_lib.data.combining.target import choose_target
from course_lib.data.reading.limits import LIMITS
from course_lib.data.reading.values import listed
from course_lib.data.spacing import Spacing
from course_lib.data.time_grid import label, regular_grid

HOWS = ("mean", "sum", "last", "carry")


def combine(
    *sources: Any,
    freq: str | None = None,
    how: str | Mapping[str, str] = "mean",
    quiet: bool = False,
) -> pd.DataFrame:
    """Join files, DataFrames or Series on time, over the stretch that they share.

    The frequency is the coarsest among them, or `freq`. Finer series are brought to it by `how`:
    "mean", "sum" or "last", or a dictionary of these by column. Unevenly dated values are read as
    a list of changes, each holding until the next; "carry" asks for that of any column. One printed
    line says what was done.

    - `freq` is at least as coarse as the data: "h", "D", "B", "W", "W-FRI", "M", "Q", "Y", "Y-JUN",
      or a multiple such as "6M".
    - Months, quarters and years match whether dated by their start, middle or end. For fiscal
      periods, a month's last day is the end and its first the start; beside calendar years, each
      goes to the year that it overlaps most.
    - A Sunday or Monday starts a week, and any other day ends one. Weeks pair by overlap, take the
      first weekly source's dates, and belong to the month of their date. Weekdays with all days
      give weekdays.
    - Hours with a time zone are gathered into local days, and are refused beside hours without.
    - The last of a list of changes holds to the end, unless they come several times a day. A mean
      weights each by how long it held.
    - An incomplete period is named. Its mean or last value uses what is there, and its sum is
      withheld.
    - A column stranded on a finer index gets its own frequency back, so `combine(frame)` mends the
      result of `pd.concat`.
    - Columns with one name get their file's name or number, as in `Close_oil`. Text is left out.

    >>> sales = pd.Series([5, 7], pd.to_datetime(["2020-01-31", "2020-02-29"]), name="sales")
    >>> rain = pd.Series(1.0, pd.date_range("2020-01-01", "2020-03-31"), name="rain")
    >>> combine(sales, rain, how={"rain": "sum"})  # doctest: +ELLIPSIS, +NORMALIZE_WHITESPACE
    Combined: 2 rows, monthly from 2020-01-01 to 2020-02-01 ... 'rain' daily, summed.
                sales  rain
    date
    2020-01-01    5.0  31.0
    2020-02-01    7.0  29.0
    """
    remarks: list[str] = []
    tables = gather(sources, remarks)
    hows = _how_by_column(how, [name for table in tables for name in table.frame])
    if all(_is_counted(table.frame.index) for table in tables):
        frame, spacing, done = _on_numbers(tables, freq), "numbered", list[str]()
    else:
        frame, spacing, done = _on_dates(tables, freq, hows)
    if gaps := frame.isna().any(axis=1).sum():
        done.append(f"{gaps} row(s) have a gap")
    if not quiet:
        first, last = map(label, frame.index[[0, -1]])
        head = f"Combined: {len(frame)} rows, {spacing} from {first} to {last} (the overlap)"
        print("; ".join([head, *done, *remarks]) + ".")
    return frame


def _how_by_column(how: Any, names: list[str]) -> dict[str, str]:
    if isinstance(how, Mapping):
        given = {str(name): each for name, each in how.items()}
    else:
        given = dict.fromkeys(names, how)
    for name, each in given.items():
        if name not in names:
            raise ValueError(f"how= names {name!r}, but the columns are {listed(names)}.")
        if not isinstance(each, str) or each not in HOWS:
            raise ValueError(
                f"how must be one of {HOWS}, or a dictionary of them by column, not {each!r:.60}."
            )
    return {name: given.get(name, "mean") for name in names}


def _is_counted(index: pd.Index) -> bool:
    return index.dtype.kind in "iu" and not is_years(index)


def _on_numbers(tables: list[Source], freq: str | None) -> pd.DataFrame:
    """Periods that are only counted, such as weeks 1 to 100, are matched by their numbers."""
    for table in tables:
        if table.frame.index.name is None and table.frame.index[0] == 0:
            raise ValueError(
                f"The rows of {table.title} are only numbered from 0, so they would be paired by "
                "position. Index them by time; or, if the numbers do count periods from a common "
                "start, say so with .rename_axis('t')."
            )
    if freq is not None:
        raise ValueError("freq= needs dates, and these rows are numbered. Leave it out.")
    frame = pd.concat([table.frame for table in tables], axis=1).sort_index()
    frame = frame.iloc[_overlap(frame, [[*table.frame] for table in tables])]
    return frame.reindex(regular_grid(frame.index))


def _on_dates(
    tables: list[Source], freq: str | None, hows: dict[str, str]
) -> tuple[pd.DataFrame, str, list[str]]:
    """The joined frame, the name of its frequency, and what was done to each column."""
    columns = [each for k, table in enumerate(tables) for each in columns_of(table, k, hows)]
    target = choose_target(columns, freq)
    zone = _common_zone(tables, columns, target)
    edges = _edges(columns, target)
    index = _index(edges[:-1], target, zone, any(is_years(each.frame.index) for each in tables))

    values, is_incomplete, together = {}, {}, defaultdict(list)
    for column in columns:
        name = column.name
        values[name], is_incomplete[name] = _resampled(column, target, edges, zone, hows[name])
        together[column.source, column.spacing].append(name)
    frame, incomplete = pd.DataFrame(values, index), pd.DataFrame(is_incomplete, index)
    if target.weekdays_only:
        weekdays = pd.bdate_range(index[0], index[-1], name=index.name, unit=index.unit)
        frame, incomplete = frame.reindex(weekdays), incomplete.reindex(weekdays)
    # A sum that was withheld at either end is left out, but is still to be reported.
    incomplete = incomplete.iloc[_overlap(frame.mask(incomplete, 0), [*together.values()])]
    for name in frame.columns[frame.loc[incomplete.index].isna().all() & incomplete.any()]:
        raise ValueError(
            f"No period is complete in {name!r}, so it has no sum. If its gaps mean nil, fill "
            "them with 0 first; otherwise take the mean."
        )
    frame = frame.iloc[_overlap(frame, [*together.values()])]

    said = defaultdict(list)
    for column in columns:
        words = treatment(column, target, hows[column.name])
        if len(periods := incomplete.index[incomplete[column.name]]):
            words += f", {incompleteness(periods, hows[column.name])}"
        said[words].append(column.name)
    done = [f"{listed(names)} {words}" for words, names in said.items()]
    if zone is not None and any(column.zone for column in columns):
        done.append(f"times taken in {zone}")
    return frame, target.name, done


def _common_zone(tables: list[Source], columns: list[Column], target: Spacing) -> tzinfo | None:
    """The time zone of the coarsest series that has one. Days begin at its midnight."""
    zoned = [column.name for column in columns if column.zone]
    plain = [column.name for column in columns if not column.zone and by_the_clock(column)]
    if zoned and plain and target.days < 1:
        raise ValueError(
            f"{zoned[0]!r} has a time zone and {plain[0]!r} has none, so their hours cannot be "
            "matched. Give the second its zone, as with .tz_localize('UTC')."
        )
    for column in sorted(columns, key=by_the_clock):
        if zone := getattr(tables[column.source].frame.index, "tz", None):
            return zone if zoned else None
    return None


def _edges(columns: list[Column], target: Spacing) -> pd.DatetimeIndex:
    """The starts of periods that cover all the data with some to spare, and the last one's end."""
    target = replace(target, weekdays_only=False)
    # A list of changes reaches as far as the other series do.
    spaced = [column for column in columns if column.spacing]
    ends = pd.DatetimeIndex(np.concatenate([c.values.index[[0, -1]] for c in spaced or columns]))
    numbers = np.floor(target.position(ends)).astype(np.int64)
    if np.ptp(numbers) > 3 * LIMITS["rows"]:
        raise ValueError(f"A row {target.name} would make too many rows. Pass a longer freq=.")
    spare = 1 if spaced else 0
    return target.starts(np.arange(numbers.min() - spare, numbers.max() + spare + 2))


def _index(
    starts: pd.DatetimeIndex, target: Spacing, zone: tzinfo | None, has_years: bool
) -> pd.Index:
    if has_years and target.months % 12 == 0 < target.months and starts[0].month == 1:
        return pd.RangeIndex(starts[0].year, starts[-1].year + 1, target.months // 12, name="year")
    step = replace(target, weekdays_only=False).step
    first = starts[0] + target.date_within
    index = pd.date_range(first, periods=len(starts), freq=step, name="date")
    if zone is not None and target.days < 1:
        return index.tz_localize("UTC").tz_convert(zone)
    return index


def _resampled(
    column: Column, target: Spacing, edges: pd.DatetimeIndex, zone: tzinfo | None, how: str
) -> tuple[np.ndarray, np.ndarray]:
    # Edges are in UTC for hours, and by the local clock for days, which may have 23 hours or 25.
    if column.zone and target.days >= 1:
        is_summer = np.ones(len(edges), bool)
        edges = edges.tz_localize(zone, is_summer, "shift_forward").tz_convert(None)
    elif not column.zone and zone is not None and target.days < 1:
        edges = edges.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    if column.spacing is not None:
        return gathered(column.values, column.spacing, target, edges, how)
    if how == "sum":
        raise ValueError(
            f"{column.name!r} is unevenly dated, so no period is known to be complete. If it lists "
            "every event, total it first with .resample('D').sum(). If it lists changes of a "
            f"level, pass how={{{column.name!r}: 'mean'}}."
        )
    return carried(column.values, edges, how), np.zeros(len(edges) - 1, bool)


def _overlap(frame: pd.DataFrame, groups: list[list[str]]) -> slice:
    """From the first row to the last in which each group of columns has some value."""
    has_value = np.array([frame[names].notna().any(axis=1) for names in groups])
    rows = np.flatnonzero(has_value.all(axis=0))
    if len(rows):
        return slice(rows[0], rows[-1] + 1)
    spans = []
    for names, is_filled in zip(groups, has_value, strict=True):
        if is_filled.any():
            first, last = map(label, frame.index[is_filled][[0, -1]])
            spans.append(f"{names[0]!r} runs from {first} to {last}")
        else:
            spans.append(f"{names[0]!r} starts after the others end")
    raise ValueError(
        f"The series have no period in common: {'; '.join(spans)}. Check how the dates were read, "
        "or download a longer stretch."
    )
