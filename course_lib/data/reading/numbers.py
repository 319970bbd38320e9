"""Read numbers as people write them, and refuse to guess when a mark could mean two things."""

import re
from collections.abc import Collection, Iterable

from course_lib.data.reading.cells import Cell

MISSING = {
    "",
    ".",
    "..",
    "...",
    "…",
    "-",
    "--",
    "–",
    "—",
    ":",
    "?",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "nd",
}
MISSING |= {"null", "none", "(na)", "#n/a", "#na", "#nv", "#n/a n/a", "#div/0!", "#value!"}
# A currency, a percent sign or a statistics office's flag (as in "1.2 p") may stand beside it.
DECORATED = re.compile(
    r"([-+(]?) ?[$€£¥]? ?([-+]?)([.,]?\d[\d.,'’ ]*?(?:[eE][-+]?\d+)?)"
    r" ?[$€£¥%]?\)?(?: [bepr]{1,2}| ?\*+)?"
)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:,\d\d)*{thousands}\d{{3}})+"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?")


STYLES = {".": _pattern(".", "[,'’ ]"), ",": _pattern(",", "[.'’ ]")}


def is_missing(cell: Cell, also: Collection[str] = ()) -> bool:
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    return text.lower() in MISSING or text in also or bool(re.fullmatch(r": [a-z]{1,2}", text))


def readings(cell: Cell) -> dict[str, float]:
    """The value under each decimal mark that could have written the cell; empty if it is text."""
    if not isinstance(cell, str):
        return dict.fromkeys(STYLES, cell)
    if not (match := DECORATED.fullmatch(cell.replace("−", "-").replace("–", "-"))):
        return {}
    sign, digits = -1 if {"-", "("} & {match[1], match[2]} else 1, match[3]
    return {
        mark: sign * float(re.sub(rf"[^-+\deE{mark}]", "", digits).replace(",", "."))
        for mark, style in STYLES.items()
        if style.fullmatch(digits)
    }


def evident_marks(all_readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks shown by cells that can be read only one way."""
    return {next(iter(each)) for each in all_readings if len(each) == 1}


def decimal_mark(
    name: str, column: dict[Cell, dict[str, float]], elsewhere: set[str], sep: str
) -> str:
    """The column's own evidence decides; failing that, the rest of the file's."""
    marks = evident_marks(column.values())
    if len(marks) == 2:
        one, other = (
            next(cell for cell in column if set(column[cell]) == {mark}) for mark in STYLES
        )
        raise ValueError(
            f"Column {name!r} mixes decimal marks, as in {one!r} and {other!r}. Use one."
        )
    if len(marks := marks or elsewhere) == 1:
        return next(iter(marks))
    for cell, values in column.items():
        # 1.234 is an ordinary decimal, except in a file whose semicolons suggest another custom.
        if len(set(values.values())) == 2 and ("," in str(cell) or sep == ";" or marks):
            raise ValueError(
                f"{cell!r} in column {name!r} is ambiguous: it could be {values['.']:g} or "
                f"{values[',']:g}. Pass decimal='.' or decimal=',' (or thousands=)."
            )
    return "."
