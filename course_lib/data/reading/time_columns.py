"""Find the columns that give the time, and join them into one."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from course_lib.data.reading.cells import MISSING, TIME, Cells
from course_lib.data.reading.shapes import SAMPLE, Texts, spread
from course_lib.data.reading.times import (
    COMPACT,
    HOURS,
    MONTH,
    YEAR,
    decimal_years,
    month_number,
    start_of,
)

PARTS = {
    "year": "year|yr|yy|yyyy|jahr|ann[ée]e|a[ñn]o",
    "month": "month|mon|mo|mm|mth|period|monat|mois|mes",
    "quarter": "quarter|qtr|quartal|trimestre",
    "week": "week|wk",
    "day": "day|dd|dy|tag|jour|d[ií]a|doy|yday|jday|day[ _]?of[ _]?year|julian[ _]?day",
    "hour": "hour|hr|hh",
    "minute": "minute|mn|mm",
}
TIME_WORD = re.compile(
    rf"(date|time|datetime|timestamp|period|year|quarter|month|week|day)s?|t|datum|période|fecha"
    rf"|{PARTS['year']}",
    re.IGNORECASE,
)
# Three months by their initials, such as DJF, are dated by the middle one.
INITIALS = "djfmamjjasondj"
SEASONS = {INITIALS[k : k + 3]: k + 1 for k in range(12)}
SEASONS |= {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}
QUARTER = re.compile(r"(?:q|qtr|quarter) ?0?([1-4])")
Columns = dict[str, Cells]


def is_time_name(name: str) -> bool:
    last = re.split("[ _]", name)[-1]
    return bool(TIME_WORD.fullmatch(name) or len(last) > 2 and TIME_WORD.fullmatch(last))


def carried_on(texts: Texts) -> list[str]:
    """Each blank filled with the text before it."""
    return [*accumulate(list[Any](texts), lambda before, text: text or before)]


def _is_named(name: str, part: str) -> bool:
    return bool(re.fullmatch(PARTS[part], name, re.IGNORECASE))


def _whole(cells: Cells) -> Cells:
    """pandas writes 2019 as 2019.0 if the column has a gap."""
    if not all(text.endswith(".0") for text in cells.text[:SAMPLE] if text):
        return cells
    return replace(cells, text=np.array([text.removesuffix(".0") for text in cells.text], object))


def _numbers(texts: Texts) -> np.ndarray:
    """NaN for whatever is not one."""
    return pd.to_numeric([text.replace(",", ".") for text in texts], errors="coerce").astype(float)


def holds_times(cells: Cells) -> bool:
    """Whether a column's values are mostly dates, or years that run in order."""
    values = cells[cells.is_value]
    if not len(values) or (values.kind == TIME).mean() > 1 / 3:
        return bool(len(values))
    years = _numbers([text[:4] for text in values.text if YEAR.match(text)])
    steps = np.diff(years)
    is_run = len(steps) and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.75
    return bool(len(years) > 0.75 * len(values) and is_run and np.median(np.abs(steps)) <= 10)


def within_year(text: str) -> str:
    """The month or quarter that a word names, as it is written after a year; or nothing."""
    text = text.lower()
    if quarter := QUARTER.fullmatch(text):
        return f"q{quarter[1]}"
    month = month_number(text) if re.fullmatch(rf"{MONTH}|m\d\d?", text) else SEASONS.get(text)
    return f"-{month:02}" if month else ""


def _counts_within(sample: Columns, year: str) -> list[str]:
    """The unheaded columns after a year that count through it: month, day, hour, minute."""
    names, chosen = list(sample), [year]
    for name in names[names.index(year) + 1 :][:4]:
        so_far = pd.DataFrame(
            {each: _numbers(sample[each].text[:SAMPLE]) for each in chosen}
        ).ffill()
        values = _numbers(sample[name].text[:SAMPLE])
        steps = np.diff(values)[(so_far.diff() == 0).all(axis=1).to_numpy()[1:]]
        counts = (
            len(steps) and ((steps >= 0).all() or (steps <= 0).all()) and (values % 1 == 0).all()
        )
        if not counts or not 0 <= values.min() <= values.max() <= 366:
            break
        if len(chosen) == 1 and (values.min() < 1 or np.median(np.abs(steps)) > 3):
            break
        chosen.append(name)
    return chosen[1:]


def _parts_of(sample: Columns, year: str, unheaded: set[str]) -> list[str]:
    others = [name for name in sample if name != year]

    def named(part: str, *taken: str) -> list[str]:
        return [name for name in others if _is_named(name, part) and name not in taken][:1]

    in_words = [name for name in others if all(map(within_year, {*sample[name].text}))]
    chosen = named("month") or named("quarter") or in_words[:1]
    if chosen and sample[chosen[0]].text[0].lower() in SEASONS:
        # Winter may open its year or close it, and only the first is certain to be read rightly.
        first = join_parts({name: sample[name][:5] for name in (year, chosen[0])})
        return chosen if first in (sorted(first), sorted(first)[::-1]) else []
    days = [name for name in named("day") if sample[name].is_number.all()]
    chosen = chosen + days or named("week")
    if days and (hours := named("hour")):
        chosen += hours + named("minute", *chosen)
    if chosen:
        return chosen
    counts = _counts_within(sample, year)
    return counts if unheaded >= set(counts) else []


def _candidates(sample: Columns, unheaded: set[str]) -> Iterator[list[str]]:
    """The likeliest first."""
    filled = {
        name: c.text[c.kind > MISSING] for name, c in sample.items() if c.kind.max() > MISSING
    }
    clocks = [
        name
        for name, texts in filled.items()
        if len(set(texts)) > 1
        and (_is_named(name, "hour") or re.fullmatch(HOURS, texts[0].lower()))
    ]
    for name, texts in filled.items():
        # Bare years may be stacked with quarters or months, so a large minority is enough.
        is_date = (sample[name].kind == TIME).sum() > len(texts) / 3
        may_be_time = is_time_name(name) or name in unheaded
        if is_date or (may_be_time and all(map(COMPACT.fullmatch, texts))):
            yield [name]
            yield from ([name, clock] for clock in clocks[:1] if ":" not in texts[0])
    for name, texts in filled.items():
        is_year = (_is_named(name, "year") or name in unheaded) and all(map(YEAR.fullmatch, texts))
        if is_year and (parts := _parts_of(sample, name, unheaded)):
            yield [name, *parts]
    for name, texts in filled.items():
        is_first = name == next(iter(sample)) and len(sample) > 1
        if (is_time_name(name) or is_first) and _is_count(name, texts):
            yield [name]


def _is_count(name: str, texts: Texts) -> bool:
    """Whether numbers are years, decimal years or, under a time's name, a count of periods."""
    values = _numbers(texts)
    if not (np.abs(values) < 1e8).all():
        return False
    steps, are_years = np.diff(values[:SAMPLE]), ((values >= 1000) & (values <= 2200)).all()
    in_order = (steps > 0).all() or (steps < 0).all()
    if (values % 1).any():
        is_even = len(steps) > 1 and np.ptp(np.percentile(steps, [25, 75])) < 0.3 * abs(
            np.median(steps)
        )
        return bool(
            are_years
            and (decimal_years(values[:SAMPLE]) is not None or is_time_name(name) and is_even)
        )
    if is_time_name(name):
        return bool(values.min() >= 0 and (in_order or are_years or values.min() > 10**5))
    are_periods = all(COMPACT.fullmatch(text) and text[4:6] <= "12" for text in texts)
    return bool(
        len(steps) and (are_years or are_periods) and in_order and np.median(np.abs(steps)) == 1
    )


def find_time_columns(columns: Columns, unheaded: set[str]) -> list[str]:
    """A stamp of when the file was made gives way to any time that tells far more rows apart."""
    rows = np.arange(len(next(iter(columns.values()))))
    rows = np.r_[rows[:SAMPLE], spread(rows[SAMPLE:])]
    sample = {name: _whole(cells[rows]) for name, cells in columns.items()}
    best, most = list[str](), min(len(rows) - 1, 1)
    for names in _candidates(sample, unheaded):
        distinct = len({*zip(*(sample[name].text for name in names), strict=True)})
        if distinct > most * (1 if not best or names[0] == best[0] else 2):
            best, most = names, distinct
    return best


def join_parts(parts: Columns) -> Texts:
    """A date and a clock, or a year and its parts, as single times."""
    (_, times), *rest = ((name, _whole(cells).text) for name, cells in parts.items())
    if rest:  # the first part is often written only when it changes
        times = np.array(carried_on(times), object)
    if rest and YEAR.fullmatch(times[-1]):
        name, texts = rest.pop(0)
        part = _part_counted_by(name, texts)
        periods = {pair: _period(part, *pair) for pair in {*zip(times, texts, strict=True)}}
        times = np.array([*map(periods.get, zip(times, texts, strict=True))], object)
        if rest and part != "day":
            times = times + np.array([f"-{text:0>2}" for text in rest.pop(0)[1]], object)
    if rest:
        times = times + np.array(_clocks(*(texts for _, texts in rest[:2])), dtype="O")
    return _yearly_totals_apart(times)


def _part_counted_by(name: str, texts: Texts) -> str:
    for part in "month", "quarter", "week", "day":
        if _is_named(name, part) and name.lower() != "period":
            return part
    most = np.nanmax([0, *_numbers([*set(texts)])])
    if most == 4 and len(texts) > 4:
        return "quarter"
    return "day" if most > 53 else "week" if most > 13 else "month"


def _period(part: str, year: str, text: str) -> str:
    if part == "day":
        return start_of(part, year, text) or f"day {text} of {year}"
    number = text.lstrip("0")
    written = {"month": f"-{number:0>2}", "quarter": f"q{number}", "week": f"w{number}"}
    return year + (within_year(text) or written[part])


def _clocks(hours: Texts, minutes: Texts | None = None) -> list[str]:
    if not all(text.isdecimal() for text in hours):
        return [f" {text}" for text in hours]
    numbers = _numbers(hours).astype(int)
    numbers -= numbers.max() == 24  # counted from 1, by the hour's end
    pairs = zip(numbers.tolist(), ["0"] * len(hours) if minutes is None else minutes, strict=True)
    return [f" {hour:02}:{minute:0>2}" for hour, minute in pairs]


def _yearly_totals_apart(texts: Texts) -> Texts:
    """Months written as 201901 may be stacked with years; a thirteenth month is the whole year."""
    month = re.compile(r"(1[6-9]\d\d|20\d\d)(?:(?:-?[mM]?|-)(0[1-9]|1[0-3]))?")
    if not all(map(month.fullmatch, texts)):
        return texts
    parts = [match.groups() for match in map(month.fullmatch, texts) if match]
    return [year if part in (None, "13") else f"{year}-{part}" for year, part in parts]
