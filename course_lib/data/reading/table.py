"""`read_table`: a person's own file as a DataFrame on a regular time index."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from course_lib.data.reading import numbers, times
from course_lib.data.reading.cells import SEPARATORS, SPACES, Cell, Row, split_text, split_workbook
from course_lib.data.reading.indexing import KINDS, on_grid, spacing
from course_lib.data.reading.layout import Table, find_table, is_run_of_numbers
from course_lib.data.reading.source import decode, read_bytes
from course_lib.data.time_grid import label

LAYOUTS = ("columns", "run")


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
) -> pd.DataFrame:
    """Read a CSV, TSV, whitespace-separated or xlsx file of up to 20 MB, by path or as an upload.

    One printed line says what was inferred, and each argument overrides one guess. What is truly
    ambiguous raises a ValueError that names the argument to pass. `docs/your-own-files.md` has
    the details.

    >>> content = b"Monat;Umsatz\\n2019M04;1,5\\n2019M02;3\\n2019M01;2,25"
    >>> read_table(content)["Umsatz"].tolist()  # doctest: +ELLIPSIS
    data: 4 rows, monthly ...
    [2.25, 3.0, nan, 1.5]
    """
    if thousands in (",", ".") and decimal is None:
        decimal = "." if thousands == "," else ","
    if decimal not in (None, ".", ",") or decimal and decimal == thousands:
        raise ValueError("decimal must be '.' or ',', and differ from thousands.")
    if layout not in (None, *LAYOUTS):
        raise ValueError(f"layout must be one of {LAYOUTS}, not {layout!r}.")
    if header == 0 and header is not False:
        raise ValueError("header is a line number, counted from 1; or False if there are no names.")
    missing = {str(value) for value in ([na_values] if np.isscalar(na_values) else na_values)}
    name, content = read_bytes(path)
    rows, sep, remarks = read_rows(content, sep, encoding, sheet, decimal)
    table = find_table(rows, header, missing, keep_blank_rows)
    if table.skipped:
        remarks.append(f"{table.skipped} line(s) of titles, notes or blanks skipped")
    unheaded = (
        table.names is None
        and header is None
        and sep in (SPACES, "\t")
        and len(table.rows[0].cells) > 1
    )
    if layout == "run" or layout is None and unheaded and is_run_of_numbers(table.rows):
        run = [Row(row.line, [cell]) for row in table.rows for cell in row.cells if cell != ""]
        table = Table(None, run, 0)
        remarks.append("one run of numbers, read line by line (or pass layout='columns')")
    elif sep == SPACES and len({len(row.cells) for row in table.rows}) > 1:
        short = min(table.rows, key=lambda row: len(row.cells))
        raise ValueError(f"Line {short.line} is short. Write NA in the place of its missing value.")

    columns, lines = _columns(table, Path(name).stem), [row.line for row in table.rows]
    chosen = _time_columns(columns, time)
    stamps = [columns.pop(each) for each in chosen]
    frame = _values(columns, lines, decimal, missing, sep, remarks)
    where = "no time column"
    if chosen:
        texts = times.join_parts(stamps, chosen) if len(chosen) > 1 else times.as_text(stamps[0])
        keep = _rows_of_one_frequency(texts, freq)
        index, order = times.parse_times(
            [texts[i] for i in keep], [lines[i] for i in keep], dayfirst, date_format
        )
        index = index.rename(chosen[0] if len(chosen) == 1 else "date")
        frame, placed = on_grid(frame.iloc[keep].set_axis(index), freq, duplicates)
        remarks += placed
        source = " and ".join(map(repr, chosen)) + (f", {order}" if order else "")
        first, last = map(label, frame.index[[0, -1]])
        where = f"{spacing(frame.index)} from {first} to {last} ({source})"
    if not quiet:
        print(f"{name}: {len(frame)} rows, {where}; {'; '.join(remarks)}.")
    return frame


def read_rows(
    content: bytes,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> tuple[list[Row], str, list[str]]:
    """A file's cells, its separator, and remarks on how they were found."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "This is an old or a password-protected Excel file. Save it as xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        rows, title = split_workbook(content, sheet)
        return rows, "", [f"sheet {title!r}"]
    text, used = decode(content, encoding)
    if not text.strip():
        raise ValueError("The file is empty.")
    rows, sep = split_text(text, sep, decimal)
    return (
        rows,
        sep,
        [used, f"separated by {SEPARATORS.get(sep, repr(sep))}" if sep else "one column"],
    )


def _columns(table: Table, stem: str) -> dict[str, list[Cell]]:
    width = len(table.names or max((row.cells for row in table.rows), key=len))
    names = table.names or ([stem] if width == 1 else [""] * width)
    columns = [(name, [row.cell(j) for row in table.rows]) for j, name in enumerate(names)]
    columns = [
        (name, cells) for name, cells in columns if name or any(cell != "" for cell in cells)
    ]
    row_numbers = [[str(i + first) for i in range(len(table.rows))] for first in (0, 1)]
    if (
        table.names
        and len(columns) > 1
        and not columns[0][0]
        and times.as_text(columns[0][1]) in row_numbers
    ):
        del columns[0]  # as R and pandas write them
    named = [(name or f"column{j + 1}", cells) for j, (name, cells) in enumerate(columns)]
    for name, count in Counter(name for name, _ in named).items():
        if count > 1:
            raise ValueError(f"{count} columns are named {name!r}. Rename one, or pass header=.")
    return dict(named)


def _time_columns(
    columns: dict[str, list[Cell]], time: str | Sequence[str] | bool | None
) -> list[str]:
    if time is None or isinstance(time, bool):
        return [] if time is False else times.find_time_columns(columns)
    chosen = [time] if isinstance(time, str) else list(time)
    if not set(chosen) <= set(columns) or len(chosen) > 3:
        raise ValueError(f"time={time!r} must name one to three of the columns {list(columns)}.")
    return chosen


def _rows_of_one_frequency(texts: list[str], freq: str | None) -> list[int]:
    """Some statistics offices stack yearly, quarterly and monthly figures in one column."""
    kinds = [times.kind_of(text) for text in texts]
    stacked = [letter for letter, kind in KINDS.items() if kind in kinds]
    if len(stacked) < 2:
        return list(range(len(texts)))
    if not freq or freq[0] not in stacked:
        raise ValueError(
            f"The file mixes frequencies. Choose one by passing freq= one of {stacked}."
        )
    return [i for i, kind in enumerate(kinds) if kind == KINDS[freq[0]]]


def _values(
    columns: dict[str, list[Cell]],
    lines: list[int],
    decimal: str | None,
    missing: Collection[str],
    sep: str,
    remarks: list[str],
) -> pd.DataFrame:
    if not columns:
        raise ValueError("The file has times but no values. Check it, or pass sep= or time=False.")
    read = {
        name: {
            cell: numbers.readings(cell) for cell in cells if not numbers.is_missing(cell, missing)
        }
        for name, cells in columns.items()
    }
    numeric = [
        name
        for name, found in read.items()
        if sum(1 if found[cell] else -1 for cell in columns[name] if cell in found) >= 0
    ]
    marks = numbers.evident_marks(each for name in numeric for each in read[name].values())
    frame: dict[str, Any] = {}
    used = set()
    for name, cells in columns.items():
        if name not in numeric:
            frame[name] = [str(cell) if cell in read[name] else None for cell in cells]
            continue
        mark = decimal or numbers.decimal_mark(name, read[name], marks, sep)
        for line, cell in zip(lines, cells, strict=True):
            if cell in read[name] and mark not in read[name][cell]:
                raise ValueError(
                    f"Line {line} has {cell!r} in the numeric column {name!r}. Mend it, or pass "
                    f"na_values=[{cell!r}] if it marks a missing value; check decimal= too."
                )
        values = np.array(
            [read[name][cell][mark] if cell in read[name] else np.nan for cell in cells]
        )
        whole = ((np.abs(values) < 2**53) & (values == np.round(values))).all()
        frame[name] = values.astype(np.int64) if whole else values
        used.add(mark)
    remarks += ["decimal commas"] * ("," in used)
    if text := [name for name in columns if name not in numeric]:
        remarks.append(f"{', '.join(map(repr, text))} kept as text")
    return pd.DataFrame(frame)
