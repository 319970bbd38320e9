"""Find the table among a file's titles, blank rows and footnotes."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from course_lib.data.reading.cells import Cell, Row
from course_lib.data.reading.numbers import is_missing, readings
from course_lib.data.reading.times import looks_like_time

SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|source|note)", re.IGNORECASE)


class Table(NamedTuple):
    names: list[str] | None
    rows: list[Row]
    skipped: int


def _is_value(cell: Cell) -> bool:
    return bool(readings(cell)) or looks_like_time(cell)


def find_table(
    rows: list[Row], header: int | bool | None, na_values: Collection[str], keep_blank: bool
) -> Table:
    """`header` is the line of the column names, False if there are none, or None to look."""
    lines = [row for row in rows if row.filled and not _is_comment(row)]
    named = next((row for row in rows if header and row.line == header), None)
    if header and not named:
        raise ValueError(f"header={header} is not a line of this file. Lines count from 1.")
    candidates = [row for row in lines if not named or row.line > named.line]
    valued = _value_columns(candidates, na_values)
    anchor = valued[0]

    def is_data(row: Row) -> bool:
        others = [row.cell(column) for column in valued[1:]]
        if is_missing(row.cell(anchor), na_values):
            return all(_is_value(cell) or is_missing(cell, na_values) for cell in others)
        # A lone date or year is a title; a number followed by a sentence is a footnote.
        wordy = any(not _is_value(cell) and len(str(cell).split()) > 2 for cell in others)
        return (
            _is_value(row.cell(anchor))
            and (len(row.cells) > anchor + 1 or not others)
            and not wordy
        )

    found = [row for row in candidates if is_data(row)]
    # Under dated headings, a first row with no time gives the units.
    if (
        len(found) > 1
        and looks_like_time(found[1].cell(anchor))
        and is_missing(found[0].cell(anchor))
    ):
        del found[0]
    if not found:
        raise ValueError("No rows of numbers were found. Check the file, or pass sep= and header=.")
    above = [row for row in lines if row.line < found[0].line]
    if header is None or header is True:
        named = _header(above, max(row.filled for row in found))
    taken = {row.line for row in found}
    for row in candidates:
        stray = (
            row.line > found[0].line
            and row.line not in taken
            and not (named and row.cells == named.cells)
        )
        has_numbers = any(readings(row.cell(column)) for column in valued[1:])
        if stray and (
            row.line < found[-1].line or has_numbers and not SUMMARY.match(str(row.cells[0]))
        ):
            raise ValueError(
                f"Line {row.line} ({row.cell(anchor)!r} …) does not fit the table. Mend or remove "
                "it; pass na_values= if it marks a missing value, or header= for a later start."
            )
    inside = [row for row in rows if found[0].line < row.line < found[-1].line and not row.filled]
    if keep_blank:
        found = sorted(found + inside, key=lambda row: row.line)
    skipped = len(lines) - len(taken) - bool(named) + (0 if keep_blank else len(inside))
    return Table(_names(named, found) if named else None, found, skipped)


def _is_comment(row: Row) -> bool:
    return str(row.cells[0]).startswith("#") and not is_missing(row.cells[0])


def _value_columns(rows: list[Row], na_values: Collection[str]) -> list[int]:
    """The columns that mostly hold numbers or times, judged on rows that hold any."""
    spread = rows[:: max(len(rows) // 500, 1)]
    sample = [row for row in spread if any(map(_is_value, row.cells))]
    columns = []
    for column in range(max((len(row.cells) for row in sample), default=0)):
        cells = [row.cell(column) for row in sample if not is_missing(row.cell(column), na_values)]
        present = sum(column < len(row.cells) for row in sample)
        if sum(map(_is_value, cells)) > len(cells) / 2 and present > len(sample) / 2:
            columns.append(column)
    if not columns:
        raise ValueError(
            "No column of numbers was found. Check the file, or pass sep= and header=."
        )
    return columns


def _header(above: list[Row], width: int) -> Row | None:
    full = [row for row in above if row.filled >= max(width - 1, 1)]
    if len(full) > 3 and full[0].cells[0] == "Title":  # the Office for National Statistics
        return full[0]
    units = [
        row
        for row in full[1:]
        if all(re.fullmatch(r"[(\[].*[)\]]|", str(cell)) for cell in row.cells[1:])
        and row.filled > 1
    ]
    full = [row for row in full if row not in units]
    if len(full) > 1 and full[-2].line == full[-1].line - 1 and full[-2].filled > full[-1].filled:
        return full[-2]
    return full[-1] if full else None


def _names(header: Row, rows: list[Row]) -> list[str]:
    names = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in header.cells]
    if all(len(row.cells) == len(names) + 1 and row.cells[-1] != "" for row in rows):
        return ["", *names]  # R's write.table gives its row names no heading
    for row in rows:
        if any(cell != "" for cell in row.cells[len(names) :]):
            raise ValueError(
                f"Line {row.line} has {len(row.cells)} cells but the header has {len(names)}. Put "
                "quotation marks around any value that contains the separator, or pass sep=."
            )
    return names


def is_run_of_numbers(rows: list[Row]) -> bool:
    """Whether lines of numbers with no heading are one series, wrapped, rather than columns."""
    if any(looks_like_time(cell) and not readings(cell) for cell in rows[0].cells):
        return False
    if len({len(row.cells) for row in rows}) > 1 or len(rows) == 1:
        return True
    values = np.array(
        [[next(iter(readings(cell).values()), np.nan) for cell in row.cells] for row in rows]
    )
    if (np.abs(np.diff(values[:, 0])) == 1).all():
        return False
    along, down = (np.nanmean(np.abs(np.diff(values, axis=axis))) for axis in (1, 0))
    if along > 1.5 * down:  # in a wrapped series, neighbours on a line are at least as alike
        raise ValueError(
            f"It is ambiguous whether these numbers are {values.shape[1]} columns or one series "
            "wrapped over lines. Pass layout='columns' or layout='run'."
        )
    return True
