"""Recognise a table's time column, and read it."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from course_lib.data.reading.cells import Cell
from course_lib.data.time_grid import regular_grid

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
CLOCK = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?:z| ?[-+]\d\d:?\d\d)?)?"
# Each way of writing a time: its pattern, and how to rewrite it as an ISO date.
PERIODS = {
    "quarter": [(r"(\d{4})[ :-]?q([1-4])", r"\1 \2"), (r"q([1-4])[ /-]?(\d{4})", r"\2 \1")],
    "month": [
        (r"(\d{4})(?:[ -]?m|[-/])(\d\d?)", r"\1 \2"),
        (r"(\d\d?)[-/](\d{4})", r"\2 \1"),
        (rf"(\d{{4}})[ /-]?({MONTH})", r"\1 \2"),
        (rf"({MONTH})[ /-]?(\d{{4}}|\d\d)", r"\2 \1"),
    ],
    "week": [(r"(\d{4})[ -]?w(\d\d?)", r"\1 \2")],
}
ISO = rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?{CLOCK}"
EITHER_WAY = rf"(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}|\d\d)({CLOCK})"
IN_WORDS = rf"(?:\d\d?\.?[ -]{MONTH}|{MONTH} \d\d?),?[ -](?:\d{{4}}|\d\d){CLOCK}"
ANY_TIME = re.compile(
    "|".join(
        [ISO, EITHER_WAY, IN_WORDS, *(form for forms in PERIODS.values() for form, _ in forms)]
    )
)
TIME_NAME = re.compile(
    r"(.*[ _])?(date|time|period|year|quarter|month|week|day)s?|t|yr|datum|jahr|ann[ée]e|a[ñn]o"
)
PARTS = {
    "year": ("year", "yr"),
    "month": ("month", "mon", "period"),
    "quarter": ("quarter", "qtr"),
    "day": ("day",),
}


def looks_like_time(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(ANY_TIME.fullmatch(cell.lower()))


def as_text(cells: Sequence[Cell]) -> list[str]:
    return [cell.lower() if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def find_time_columns(columns: dict[str, list[Cell]]) -> list[str]:
    for name, cells in columns.items():
        sample = [cell for cell in cells[:: max(len(cells) // 200, 1)] if cell != ""]
        # Bare years may be stacked with quarters or months, so a large minority is enough.
        if sum(map(looks_like_time, sample)) > len(sample) / 3:
            return [name]
    parts = {
        part: name for name in columns for part, words in PARTS.items() if name.lower() in words
    }
    if "year" in parts and len(parts) > 1:
        within = ["month", "day"] if "month" in parts else ["quarter"]
        return [parts[part] for part in ["year", *within] if part in parts]
    for place, (name, cells) in enumerate(columns.items()):
        texts = [text for text in as_text(cells) if text]
        if not texts or not all(text.isdecimal() and len(text) <= 8 for text in texts):
            continue
        values = np.array(texts, dtype=np.int64)
        steps, years = np.diff(values), bool(((values >= 1000) & (values <= 2200)).all())
        in_order = (steps > 0).all() or (steps < 0).all()
        if TIME_NAME.fullmatch(name.lower()) and (in_order or years or values.min() > 10**5):
            return [name]
        if place == 0 and len(columns) > 1 and years and in_order and np.median(np.abs(steps)) == 1:
            return [name]
    return []


def join_parts(parts: list[list[Cell]], names: list[str]) -> list[str]:
    """Year and month (and day), or year and quarter, as single dates."""
    years, second, *days = map(as_text, parts)
    years = pd.Series(years).replace("", None).ffill().fillna("").tolist()  # often written once
    if names[1].lower() in PARTS["quarter"] or all(text.startswith("q") for text in second):
        return [f"{year}q{text.lstrip('q0')}" for year, text in zip(years, second, strict=True)]
    months = [f"{year}-{_month_number(text)}" for year, text in zip(years, second, strict=True)]
    return (
        [f"{month}-{day}" for month, day in zip(months, days[0], strict=True)] if days else months
    )


def _month_number(text: str) -> str:
    return str(MONTHS.index(text[:3]) + 1) if text[:3] in MONTHS else text.lstrip("m")


def kind_of(text: str) -> str:
    for kind, forms in PERIODS.items():
        if any(re.fullmatch(form, text) for form, _ in forms):
            return kind
    return "year" if re.fullmatch(r"\d{4}", text) else "date"


def _full_year(text: str) -> str:
    return text if len(text) == 4 else f"{'19' if text >= '50' else '20'}{text}"


def _iso(text: str, dayfirst: bool) -> str:
    for kind, forms in PERIODS.items():
        for form, template in forms:
            if match := re.fullmatch(form, text):
                year, part = match.expand(template).split()
                if kind == "week":
                    return str(
                        pd.to_datetime(f"{year} {part} 1", format="%G %V %u", errors="coerce")
                    )
                month = 3 * int(part) - 2 if kind == "quarter" else _month_number(part)
                return f"{_full_year(year)}-{month:0>2}-01"
    if match := re.fullmatch(EITHER_WAY, text):
        day, month = (match[1], match[2]) if dayfirst else (match[2], match[1])
        return f"{_full_year(match[3])}-{month:0>2}-{day:0>2}{match[4]}" if int(month) <= 12 else ""
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text):
        return f"{match[1]}-{match[2]}-{match[3] or '01'}"
    return text if looks_like_time(text) else ""


def _dates(texts: list[str], dayfirst: bool) -> pd.DatetimeIndex:
    written = [_iso(text, dayfirst).upper() for text in texts]
    return pd.to_datetime(written, format="mixed", errors="coerce", utc=True).tz_localize(None)


def _is_regular(dates: pd.DatetimeIndex) -> bool:
    try:
        regular_grid(dates.unique().sort_values())
    except ValueError:
        return False
    return dates.is_monotonic_increasing or dates.is_monotonic_decreasing


def parse_times(
    texts: list[str], lines: list[int], dayfirst: bool | None, date_format: str | None
) -> tuple[pd.Index, str]:
    """The times, and a remark on any choice between day and month."""
    remark = ""
    if date_format:
        times = pd.to_datetime(texts, format=date_format, errors="coerce")
    elif all(text.isdecimal() for text in texts) and not all(
        re.fullmatch(r"(19|20)\d\d[01]\d(\d\d)?", text) for text in texts
    ):
        whole = pd.Index([int(text) for text in texts])
        if whole.min() > 20_000 and whole.max() < 60_000:  # a spreadsheet's days, 1954 to 2064
            return pd.to_datetime(whole, unit="D", origin="1899-12-30"), "spreadsheet day numbers"
        return whole, ""
    else:
        times = _dates(texts, dayfirst is not False)
        if any(re.fullmatch(EITHER_WAY, text) for text in texts):
            if dayfirst is None:
                dayfirst = _day_comes_first(texts, times, other := _dates(texts, False))
                times = times if dayfirst else other
            remark = "day first" if dayfirst else "month first"
    for row in np.flatnonzero(times.isna())[:1]:
        raise ValueError(
            f"Line {lines[row]} has {texts[row]!r} where a time should be. Mend it, or pass "
            "date_format= or dayfirst=; time=False reads the table without times."
        )
    return times, remark


def _day_comes_first(
    texts: list[str], by_day: pd.DatetimeIndex, by_month: pd.DatetimeIndex
) -> bool:
    if by_day.hasnans or by_month.hasnans or by_day.equals(by_month):
        return by_day.isna().sum() <= by_month.isna().sum()
    if _is_regular(by_day) != _is_regular(by_month):
        return _is_regular(by_day)
    example = texts[int(np.argmax(by_day != by_month))]
    raise ValueError(
        f"Dates such as {example!r} are ambiguous: the day or the month could come first. "
        "Pass dayfirst=True or dayfirst=False."
    )
