"""Ways of writing time that only a whole column reveals, rewritten in ways that one cell does.

Alone, 2001-02 is a month. Followed by 2002-03 and 2003-04, it is a financial year.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from course_lib.data.reading.numbers import FLAG
from course_lib.data.reading.shapes import Texts, by_shape, spread
from course_lib.data.reading.times import MONTH, looks_like_time

Matches = Sequence[re.Match[str]]
YEAR, MM, DD, HH = r"(1[6-9]\d\d|20\d\d)", "(0[1-9]|1[0-2])", r"([0-2]\d|3[01])", r"([01]\d|2[0-4])"
FLAGGED = re.compile(rf"(.*\d)(?:{FLAG})")
BY_START = "dated by the start of each span"


class Style(NamedTuple):
    pattern: str
    template: str
    holds: Callable[[Matches], bool]
    remark: str = ""


def _ends_next_year(found: Matches) -> bool:
    return len({m[1] for m in found}) > 1 and all(str(int(m[1]) + 1).endswith(m[2]) for m in found)


def _month_moves_on(found: Matches) -> bool:
    return len(found) > 3 and all(a[2] != b[2] for a, b in pairwise(found))


STYLES = [
    Style(r"(\d+)\.0", "{1}", bool),  # pandas writes 2019 so if the column has a gap
    Style(rf"{YEAR}[-/–](\d\d|\d{{4}})", "{1}", _ends_next_year, BY_START),
    Style(
        r"(.{6,}?)(?:/(?=\d{4}-)| - | – | to )(.{6,})",
        "{1}",
        lambda found: all(looks_like_time(m[1]) and looks_like_time(m[2]) for m in found),
        BY_START,
    ),
    Style(
        rf"{YEAR}{MM}{YEAR}{MM}",
        "{1}-{2}",
        lambda found: all(int(m[3]) - int(m[1]) in (0, 1) for m in found),
        BY_START,
    ),
    Style(rf"{YEAR}{MM}{DD}{HH}", "{1}-{2}-{3} {4}:00", bool),
    Style(rf"{YEAR}{MM}{DD}{HH}([0-5]\d)(?:00)?", "{1}-{2}-{3} {4}:{5}", bool),
    Style(rf"{YEAR}([1-4])", "{1}q{2}", lambda found: len({m[0] for m in found}) > 7),
    Style(rf"(\d\d?)-({MONTH})", "{2}-{1:0>2}", _month_moves_on, "the year first"),
    # No date has a month 00.
    Style(rf"{HH}\.([0-5]\d)\.(00)", "{1}:{2}:{3}", lambda found: any(m[2] == "00" for m in found)),
]


def _without_flags(texts: Texts) -> Texts:
    """Such as 2019* or Oct 2020 [r]."""
    if all(text[-1:].isdigit() for text in texts):
        return texts
    flagged = np.flatnonzero(by_shape(lambda text: bool(FLAGGED.fullmatch(text)), texts))
    texts = np.array(texts, object)
    texts[flagged] = [FLAGGED.sub(r"\1", text) for text in texts[flagged]]
    return texts


def restyled(texts: Texts) -> tuple[Texts, str]:
    """The column in a plainer style if it has one of these, and any remark on that."""
    texts = _without_flags(texts)
    for style in STYLES:
        pattern = re.compile(style.pattern, re.IGNORECASE)
        if not all(pattern.fullmatch(text) for text in spread(texts) if text):
            continue
        found = {text: match for text in dict.fromkeys(texts) if (match := pattern.fullmatch(text))}
        if found and style.holds([*found.values()]):
            plain = {text: style.template.format("", *m.groups()) for text, m in found.items()}
            return np.array([plain.get(text, text) for text in texts], object), style.remark
    return texts, ""
