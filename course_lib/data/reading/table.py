"""`read_table`: a person's own file as a DataFrame on a regular time index."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from course_lib.data.reading import bulk, indexing, source
from course_lib.data.reading.arranging import LAYOUTS, Columns, arrange, named_columns
from course_lib.data.reading.cells import EMPTY, MISSING, TIME, Cells, Sheet, kind_of
from course_lib.data.reading.codes import declared_codes
from course_lib.data.reading.limits import require_within
from course_lib.data.reading.other_times import remarks_on_times
from course_lib.data.reading.text import split_text
from course_lib.data.reading.time_columns import find_time_columns, times_in
from course_lib.data.reading.time_parts import WEEKS
from course_lib.data.reading.times import parse_times
from course_lib.data.reading.values import Spelling, listed, read_values
from course_lib.data.reading.workbook import read_workbook
from course_lib.data.spacing import is_stranded, spacing_name
from course_lib.data.time_grid import label

MOST_NOTES = 2000


def read_table(
    path: Any,
    *,
    time: str | Sequence[str] | bool | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    freq: str | None = None,
    duplicates: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    na_values: Iterable[object] = (),
    header: int | bool | None = None,
    layout: str | None = None,
    keep_blank_rows: bool = False,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    quiet: bool = False,
    keep_codes: bool = False,
    replace: Mapping[str, float] | None = None,
    select: Mapping[str, object] | None = None,
    weeks: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, whitespace-separated or xlsx file of up to 20 MB, by path or as an upload.

    One printed line says what was inferred, and each argument overrides one guess. What is truly
    ambiguous raises a ValueError that names the argument to pass.

    - `encoding`: UTF-8 or UTF-16 is detected; anything else is read as Windows-1252, with a remark.
    - `sep`, `sheet`: tabs, semicolons, bars, commas, spaces or aligned columns; the sheet with most
      numbers.
    - `header`: the headings' line, from 1, or False. Titles, notes, units, totals, repeated
      headings and any second table are left out. So are blank rows, unless `keep_blank_rows` makes
      them gaps.
    - `decimal`, `thousands`: it reads `1,234.5`, `1.234,5`, `1 234,5`, `(12)`, `5%` (as 5),
      `140.7K`, currency signs, and flags as in `1.2 p`.
    - `na_values`, `replace`: empty cells, `NA`, `..`, `:`, `-` and the like are missing. So is a
      code such as 9999 that a note declares or that lies far outside its column, unless
      `keep_codes`. A lone 99, -1 or -9.9 is kept, with a remark.
    - `time`, `dayfirst`, `date_format`: it reads dates in most forms; `2019M01`, `2019 Q1` and
      `2019-W05`; spreadsheet day numbers; years, also decimal; spans, by their start; and a year,
      month or hour in a column of its own, even if written only where it changes. `time=False`
      takes none.
    - `weeks`: "iso", unless the years with a 53rd show the "sunday" weeks of US health statistics.
    - `freq`, `duplicates`: the grid, such as "D", "B", "M", "Q" or "Y"; and "mean", "sum", "first"
      or "last" for a repeated time.
    - `select`: one of several stacked series, as in `{"geo": "Chad"}`.
    - `layout`: "months" makes one series, named after the file, of a year-by-month table; "wide"
      turns a table with its times across the top; "run" reads lines of numbers as R's `scan` does,
      and "columns" does not.

    Rows come back oldest first, and a missing period is a row of NaN. Data with no weekend dates
    stay on weekdays. A season such as DJF is dated by its middle month, and `2019-20` is read as
    2019. Two-digit years lie in 1950–2049, unless the order shows an earlier start. Times with an
    offset become UTC, unless all show one time of day. Month names may be English, German, French,
    Spanish, Italian or Portuguese.

    >>> content = b"Monat;Umsatz\\n2019M04;1,5\\n2019M02;3\\n2019M01;2,25"
    >>> read_table(content)["Umsatz"].tolist()  # doctest: +ELLIPSIS
    data: 4 rows, monthly ...
    [2.25, 3.0, nan, 1.5]
    """
    if thousands in (",", ".") and decimal is None:
        decimal = "." if thousands == "," else ","
    if decimal not in (None, ".", ",") or decimal and decimal == thousands:
        raise ValueError("decimal must be '.' or ',', and differ from thousands.")
    if weeks not in (None, *WEEKS):
        raise ValueError(f"weeks must be one of {[*WEEKS]}, not {weeks!r}.")
    _require_sound(layout, header, replace, select, sep=sep, freq=freq, date_format=date_format)
    given = [na_values] if isinstance(na_values, str) or not np.iterable(na_values) else na_values
    missing, replace = [*map(str, given)], replace or {}

    name, content = source.read_bytes(path)
    stem, select = Path(name).stem, select or {}

    def examined(page: Sheet) -> Columns:
        _mark_as_gaps(page.cells, [text for text in missing if kind_of(text) >= TIME] + [*replace])
        return named_columns(arrange(page, layout, header, keep_blank_rows, stem), page, stem)

    source.require_known_format(content)
    if content.startswith(b"PK\x03\x04"):
        found, remarks = examined(read_workbook(content, sheet, decimal)), []
    else:
        text, used = source.decode(content, encoding)
        remarks = [source.described(used, text, encoding is not None)]
        as_text = None if replace else [*select, *np.ravel(np.array(time, object))]
        found = _from_text(text, sep, decimal, examined, as_text)
    page, table, columns = found.sheet, found.table, _selected(dict(found.cells), select)
    chosen = _time_columns(columns, found.unheaded, table.time or time)
    remarks += remarks_on_times(columns, chosen, was_asked=time not in (None, True))
    stamps, called = {each: columns.pop(each) for each in chosen}, " and ".join(map(repr, chosen))
    if not columns:
        raise ValueError("The file has times but no values. Check it, or pass sep= or time=False.")
    if chosen:
        times, styled = times_in(stamps, date_format, weeks)
        remarks += styled
        if duplicates is None:
            indexing.require_one_series(times, called, columns)
    notes = np.delete(np.arange(len(page.cells)), table.rows)[:MOST_NOTES]
    declared = None if keep_codes else declared_codes(map(page.written, notes))
    frame, noticed = read_values(columns, page.sep, Spelling(decimal, missing, replace, declared))
    remarks += [*page.remarks, *table.remarks, *noticed]
    where = "no time column (time= names one)"
    if chosen:
        keep, lines = indexing.rows_of_one_frequency(times, freq), stamps[chosen[0]].line
        texts = np.asarray(times, object)[keep]
        index, how = parse_times(texts, lines[keep], dayfirst, date_format)
        frame = frame.iloc[keep].set_axis(index.rename(chosen[0] if len(chosen) == 1 else "date"))
        frame, placed = indexing.on_grid(frame, freq, duplicates)
        if table.is_padded:
            frame = frame.loc[frame[stem].first_valid_index() : frame[stem].last_valid_index()]
        first, last = map(label, frame.index[[0, -1]])
        basis = f"{called}, {how}" if how else called
        where = f"{spacing_name(frame.index)} from {first} to {last} ({basis})"
        remarks += placed
        is_present = frame.select_dtypes("number").notna()
        if sparse := [each for each in is_present if is_stranded(is_present[each].to_numpy())]:
            remarks.append(f"most rows lack {listed(sparse)}: cl.combine finds a common frequency")
    if not quiet:
        print(f"{name}: {len(frame)} rows, {where}; {'; '.join(dict.fromkeys(remarks))}.")
    return frame


def _require_sound(layout: Any, header: Any, replace: Any, select: Any, **texts: Any) -> None:
    if layout not in (None, *LAYOUTS):
        raise ValueError(f"layout must be one of {LAYOUTS}, not {layout!r}.")
    if not (header is None or header is False or isinstance(header, Integral) and int(header) > 0):
        raise ValueError("header is a line number, counted from 1; or False if there are no names.")
    if not isinstance(select or {}, Mapping):
        raise ValueError("select gives a value for each of some columns, as in {'geo': 'Chad'}.")
    if not isinstance(replace or {}, Mapping) or not all(
        isinstance(text, str) and isinstance(value, Real) for text, value in (replace or {}).items()
    ):
        raise ValueError("replace gives a number for each of some texts, as in {'<1': 0.5}.")
    for name, value in texts.items():
        if not isinstance(value, str | None):
            raise ValueError(f"{name} must be text, not {value!r}.")


def _from_text(
    text: str,
    sep: str | None,
    decimal: str | None,
    examined: Callable[[Sheet], Columns],
    as_text: list[object] | None,
) -> Columns:
    """`as_text` names the columns whose text is needed; None is all of them."""
    if not text or text.isspace():
        raise ValueError("The file is empty.")
    require_within("rows", text.count("\n"))
    if as_text is not None and (head := bulk.first_lines(text)):
        with suppress(ValueError):
            return bulk.extended(examined(split_text(head, sep, decimal)), text, decimal, as_text)
    return examined(split_text(text, sep, decimal))


def _mark_as_gaps(cells: Cells, texts: list[str]) -> None:
    for text in texts:
        cells.kind[(cells.text == text) & (cells.kind != EMPTY)] = MISSING


def _selected(columns: dict[str, Cells], select: Mapping[str, object]) -> dict[str, Cells]:
    for name, value in select.items():
        if name not in columns:
            raise ValueError(f"select= names {name!r}, but the columns are {listed(columns)}.")
        if not (rows := columns[name].text == str(value)).any():
            there = listed(pd.unique(columns[name].text))
            raise ValueError(f"No row has {value!r} in {name!r}. Give select= one of {there}.")
        columns = {each: cells[rows] for each, cells in columns.items()}
    return columns


def _time_columns(columns: dict[str, Cells], unheaded: set[str], time: Any) -> list[str]:
    if time is None or isinstance(time, bool):
        return [] if time is False else find_time_columns(columns, unheaded)
    chosen = [time] if isinstance(time, str) or not np.iterable(time) else list(time)
    are_columns = all(each in list(columns) for each in chosen)
    if not are_columns or len(set(chosen)) < len(chosen) or len(chosen) > 5:
        raise ValueError(f"time={time!r} must name one to five of the columns {list(columns)}.")
    return chosen
