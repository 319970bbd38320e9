"""Read numbers as people write them, and refuse to guess when a mark could mean two things."""

import re
from collections.abc import Iterable

MISSING = re.compile(
    r"\.{1,3}|-{1,3}|\*+|[…–—:?]|: [a-z]{1,2}|\(na\)|na|n/a|n\.a\.|nan|nd|null|none"
    r"|#(n/a( n/a)?|na|nv|div/\d!|value!)",
    re.IGNORECASE,
)
PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
BOUND = re.compile(r"[<>≤≥]=? ?-?[.,]?\d[\d.,]*%?")
POWERS = {"K": 3, "k": 3, "M": 6, "B": 9, "T": 12}
# A currency, a percent sign or a statistics office's flag (as in "1.2 p") may stand beside it.
FLAG = r" [bdepru]{1,3}| ?\([PRpr]\)| ?[*#]+| ?\[(?:[a-z]|[Nn]ote \d+)\]"
DECORATED = re.compile(
    r"([-+(]?) ?[$€£¥]? ?([-+]?)([.,]?\d[\d.,'’ ]{0,40}?(?:[eE][-+]?\d+)?)((?<=\d)[KkMBT])?"
    rf" ?[$€£¥%]?\)?(?:{FLAG})?"
)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:,\d\d)*{thousands}\d{{3}})+"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?")


STYLES = {".": _pattern(".", "[,'’ ]"), ",": _pattern(",", "[.'’ ]")}


def readings(cell: str) -> dict[str, float]:
    """The value under each decimal mark that could have written the cell; empty if it is text."""
    if not (match := DECORATED.fullmatch(cell.replace("−", "-").replace("–", "-"))):
        return {}
    sign, digits = -1 if {"-", "("} & {match[1], match[2]} else 1, match[3]
    power = f"e{POWERS[match[4]]}" if match[4] else ""
    return {
        mark: sign * float(re.sub(rf"[^-+\deE{mark}]", "", digits).replace(",", ".") + power)
        for mark, style in STYLES.items()
        if style.fullmatch(digits) and not (power and "e" in digits.lower())
    }


def evident_marks(all_readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks shown by cells that can be read only one way."""
    return {next(iter(each)) for each in all_readings if len(each) == 1}


def decimal_mark(
    name: str, column: dict[str, dict[str, float]], elsewhere: set[str], sep: str
) -> str:
    """The column's own evidence decides; failing that, the rest of the file's."""
    marks = evident_marks(column.values())
    if len(marks) == 2:
        one, other = (
            next(cell for cell in column if set(column[cell]) == {mark}) for mark in STYLES
        )
        raise ValueError(
            f"Column {name!r} mixes decimal marks, as in {one!r} and {other!r}. Use one in "
            "the file; for a workbook, pass decimal=','."
        )
    if len(marks := marks or elsewhere) == 1:
        return next(iter(marks))
    for cell, values in column.items():
        # 1.234 is an ordinary decimal, except in a file whose semicolons suggest another custom.
        if len(set(values.values())) == 2 and ("," in cell or sep == ";" or marks):
            raise ValueError(
                f"{cell!r} in column {name!r} is ambiguous: it could be {values['.']:g} or "
                f"{values[',']:g}. Pass decimal='.' or decimal=',' (or thousands=)."
            )
    return "."
