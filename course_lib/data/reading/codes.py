"""Recognise numbers, such as −99.9, that stand for "missing"."""

import re
from collections.abc import Iterable

import numpy as np

SAYS_MISSING = re.compile(
    r"missing|no.?data|(not |un)available|unknown|fill.?value|undef|\bna\b|fehl|manqu|faltan",
    re.IGNORECASE,
)
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?!\w)", re.IGNORECASE)
# Codes that are seldom true values, and those that may well be.
STRONG = re.compile(r"-?99+(\.9+)?|-?888+|-?9998|-?3276[78]|-?[\d.]+e\+[23]\d")
WEAK, ROUND = re.compile(r"-(9(\.9+)?|0\.99+|1)"), re.compile(r"-\d+00|-([1-8])\1+")
# One of these that stands far out just once is as likely a flood or a slump.
MAY_BE_TRUE = re.compile(rf"{ROUND.pattern}|888|99|-9\.9|-[19]")


def declared_codes(notes: Iterable[str]) -> set[float]:
    """Numbers on a line that speaks of missing values; and a code that has a line to itself."""
    codes = set()
    for note in notes:
        note = note.replace("−", "-")
        if SAYS_MISSING.search(note) or re.fullmatch(r"(-[\d.]+|99[9.]*0*)[,;]*", note.strip()):
            codes |= {float(text.replace(",", ".")) for text in NUMBER.findall(note)}
    return codes


def _is(pattern: re.Pattern[str], value: float) -> bool:
    return bool(pattern.fullmatch(f"{value:.10g}"))


def _is_far(value: float, count: int, rest: np.ndarray, is_declared: bool) -> bool:
    """`value` lies outside the range of `rest`, the column's other values."""
    if is_declared and (value < 0 or _is(STRONG, value)):
        return True
    if not len(rest):
        return _is(STRONG, value) and (value < 0 or value > 9000)
    low, high = rest.min(), rest.max()
    gap = max(low - value, value - high)
    if value > 0:  # 99 and 999 are also prices, percentages and counts
        return (is_declared or _is(STRONG, value)) and gap > 1.5 * max(high - low, abs(high))
    if _is(STRONG, value):
        return low >= 0 or gap > (high - low) / 2 or count > 2 and gap > (high - low) / 5
    if len(np.unique(rest[:1000])) <= 3:
        return False
    if not _is(WEAK, value):
        return gap > 3 * (high - low)
    return gap > 1.5 * (high - low) or low >= 0 and count > 2 and value not in (-1, -9)


def find_codes(values: np.ndarray, declared: set[float]) -> tuple[list[float], list[float]]:
    """The codes in a column, and any number that could be one but is kept."""
    # A declared run of nines is a code even among the data; any other only outside them.
    codes = [
        code
        for code in declared
        if re.fullmatch(r"-9\.?9[9.]*|9{4,}(\.9+)?", f"{code:.10g}") and code in values
    ]
    values, doubtful = values[np.isfinite(values) & ~np.isin(values, codes)], []
    for end in np.min, np.max:
        while len(values):
            value = float(end(values))
            if not (value in declared or any(_is(each, value) for each in (STRONG, WEAK, ROUND))):
                break
            rest = values[values != value]
            count, variety = len(values) - len(rest), len(np.unique(rest[:1000]))
            # A second code must not widen the range that the first is judged by.
            ends = rest.min(initial=0), rest.max(initial=0)
            others = [each for each in ends if _is(STRONG, each) and abs(each) > 99 and variety > 3]
            if not _is_far(value, count, rest[~np.isin(rest, others)], value in declared):
                is_alone = value < 0 <= ends[0] and variety > 10
                is_all = _is(STRONG, value) and not variety
                doubtful += [value] * bool((is_alone or is_all) and count > 2)
                break
            if count == 1 and value not in declared and _is(MAY_BE_TRUE, value):
                doubtful.append(value)
                break
            codes.append(value)
            values = rest
    return codes, doubtful
