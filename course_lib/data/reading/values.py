"""Turn columns of text into numbers, and say what that involved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.data.reading import numbers
from course_lib.data.reading.cells import MISSING, NUMBER, PLAIN, TIME, Cells
from course_lib.data.reading.codes import find_codes
from course_lib.data.reading.shapes import by_shape, spread


@dataclass(frozen=True)
class Spelling:
    """What the caller said about numbers. `declared` is None if codes for "missing" are kept."""

    decimal: str | None
    na_values: list[str]
    replace: Mapping[str, float]
    declared: set[float] | None


def listed(names: Iterable[str]) -> str:
    quoted = [*map(repr, names)]
    return ", ".join(quoted if len(quoted) < 7 else [*quoted[:5], f"{len(quoted) - 5} more"])


def _evidence(cells: Cells) -> dict[str, dict[str, float]]:
    """The readings of a sample of a column's numbers, which has one of every unusual shape."""
    if cells.text.dtype.kind == "f":
        return {}
    unusual = cells.text[cells.kind == NUMBER]
    examples = unusual[np.unique(by_shape(hash, unusual), return_index=True)[1]]
    texts = [*spread(cells.text[cells.is_number]), *sorted(examples)]
    return {text: numbers.readings(text) for text in texts}


def decimal_marks(columns: dict[str, Cells], sep: str, decimal: str | None) -> dict[str, str]:
    """For each column that is mostly numbers."""
    evidence = {
        name: _evidence(cells)
        for name, cells in columns.items()
        if cells.is_number.sum() >= (cells.kind >= TIME).sum()
    }
    evident = numbers.evident_marks(each for known in evidence.values() for each in known.values())
    return {
        name: decimal or numbers.decimal_mark(name, known, evident, sep)
        for name, known in evidence.items()
    }


def _refusal(name: str, cell: Cells) -> ValueError:
    text = cell.text[0]
    where = f"Line {cell.line[0]} has {text!r} in the numeric column {name!r}"
    if numbers.BOUND.fullmatch(text):
        bound = [*numbers.readings(text.lstrip("<>≤≥= ")).values(), 0][0]
        size, guess = ("small", bound / 2) if text[0] in "<≤" else ("large", bound)
        return ValueError(
            f"{where}. That is a {size} value, not a missing one, so give it a number: pass "
            f"replace={{{text!r}: {guess:g}}}."
        )
    if cell.is_number[0]:
        return ValueError(f"{where}, with another decimal mark. Mend it, or check decimal=.")
    return ValueError(
        f"{where}. Mend it, or pass na_values=[{text!r}] if it marks a missing value."
    )


def _converted(name: str, cells: Cells, mark: str, given: Spelling) -> np.ndarray:
    if cells.text.dtype.kind == "f":
        values = cells.text.copy()
    else:
        values, is_plain = np.full(len(cells), np.nan), (cells.kind == PLAIN) & (mark == ".")
        values[is_plain] = cells.text[is_plain].astype(float)
        codes, texts = pd.factorize(cells.text[cells.is_number & ~is_plain])
        read = [numbers.readings(text).get(mark, np.nan) for text in texts]
        values[cells.is_number & ~is_plain] = np.array(read)[codes]
        for row in np.flatnonzero(np.isnan(values) & (cells.kind > MISSING))[:1]:
            raise _refusal(name, cells[row : row + 1])
    for text in given.na_values:  # -99.9 was written in Python, whatever the file's mark
        code = numbers.readings(text).get("." if numbers.PLAIN.fullmatch(text) else mark)
        values[values == code] = np.nan
    for text, value in given.replace.items():
        values[cells.text == text] = value
    return values


def _notices(cells: Cells, mark: str, given: Spelling) -> Iterator[str]:
    if mark == ",":
        yield "decimal commas"
    if by_shape(lambda text: text[-1] in numbers.POWERS, cells.text[cells.kind == NUMBER]).any():
        yield "K, M, B and T read as thousands to trillions"
    if "-" in {*cells.text[cells.kind == MISSING]} - {*given.na_values, *given.replace}:
        yield "'-' read as missing (pass replace={'-': 0} if it means nil)"


def _blank_codes(frame: dict[str, np.ndarray], declared: set[float]) -> list[str]:
    """Returns remarks. An unmistakable code in one column counts as declared for the others,
    and so does any code for a column that holds nothing else."""
    found = {code for values in frame.values() for code in find_codes(values, declared)[0]}
    declared = declared | {code for code in found if code < -9 or code > 999}
    gaps, kept = defaultdict(list), defaultdict(list)
    for name, values in frame.items():
        is_constant = (values == values[0]).all()
        codes, doubtful = find_codes(values, declared | found if is_constant else declared)
        values[np.isin(values, codes)] = np.nan
        for code in codes:
            gaps[f"{code:.10g}"].append(name)
        for code in dict.fromkeys(doubtful):
            kept[f"{code:.10g}"].append(name)
    return [
        f"{code} in {listed(names)} read as missing (keep_codes=True keeps it)"
        for code, names in gaps.items()
    ] + [
        f"{code} in {listed(names)} kept (pass na_values=[{code}] if it is a code)"
        for code, names in kept.items()
    ]


def read_values(
    columns: dict[str, Cells], sep: str, given: Spelling
) -> tuple[pd.DataFrame, list[str]]:
    marks = decimal_marks(columns, sep, given.decimal)
    numeric = {name: _converted(name, columns[name], mark, given) for name, mark in marks.items()}
    remarks = [each for name in marks for each in _notices(columns[name], marks[name], given)]
    if given.declared is not None:
        remarks += _blank_codes(numeric, given.declared)
    frame: dict[str, Any] = {}
    for name, cells in columns.items():
        if (values := numeric.get(name)) is None:
            frame[name] = np.where(cells.kind > MISSING, cells.text, np.array(None)).tolist()
        else:
            is_whole = ((np.abs(values) < 2**53) & (values == np.round(values))).all()
            frame[name] = values.astype(np.int64) if is_whole else values
    if text_columns := [name for name in columns if name not in numeric]:
        remarks.append(f"{listed(text_columns)} kept as text")
    return pd.DataFrame(frame), [*dict.fromkeys(remarks)]
