"""Split text, or a spreadsheet, into rows of cells."""

import csv
import datetime
import re
import unicodedata
import zipfile
from collections import Counter
from io import BytesIO, StringIO
from typing import NamedTuple, TypeAlias

from course_lib.data.reading.source import MOST_BYTES, require_small

Cell: TypeAlias = str | float  # a spreadsheet's numbers need no parsing
SPACES = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    @property
    def filled(self) -> int:
        return sum(cell != "" for cell in self.cells)

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


def tidy(text: str) -> str:
    """Single plain spaces inside, none outside, and accents in one standard form."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def split_text(
    text: str, sep: str | None = None, decimal: str | None = None
) -> tuple[list[Row], str]:
    """The rows, and the separator: an empty string if each line is a single cell."""
    text = re.sub(r"\r+\n?", "\n", text)
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own way of saying it
        sep, text = sep or declared[1], text[declared.end() - 1 :]
    if sep is None:
        sep = _guess_separator(text[:100_000], decimal)
    elif sep != "\t" and (sep == r"\s+" or sep.isspace()):
        sep = SPACES
    elif len(sep) > 1:
        raise ValueError(f"sep must be one character, not {sep!r}.")
    return _split(text, sep), sep


def _split(text: str, sep: str) -> list[Row]:
    if sep == SPACES:
        text = "\n".join(map(tidy, text.split("\n")))
    reader, rows, line = (
        csv.reader(StringIO(text), delimiter=sep or "\0", skipinitialspace=True),
        [],
        1,
    )
    try:
        for cells in reader:
            rows.append(Row(line, [tidy(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Line {line} opens a quotation mark that never closes. Mend it."
        ) from None
    return rows


def _guess_separator(text: str, decimal: str | None) -> str:
    splits = {sep: [row.cells for row in _split(text, sep) if row.filled] for sep in SEPARATORS}
    for sep, rows in splits.items():
        # Only lines with digits vote, if there are any: titles and notes hold all sorts of marks.
        voters = [cells for cells in rows if re.search(r"\d", str(cells))] or rows
        widths = Counter(len(cells) for cells in voters)
        if widths[1] >= len(voters) / 2:
            continue
        if sep == ",":
            return _comma_or_not(rows, splits[SPACES], decimal)
        if sep != SPACES or not _spaces_inside_one_value(voters):
            return sep
    return ""


def _comma_or_not(
    by_comma: list[list[Cell]], by_space: list[list[Cell]], decimal: str | None
) -> str:
    """Commas may be inside the numbers, with spaces or nothing between the columns."""
    body = [
        cells for cells in by_space if re.fullmatch(r"[-+\d.,/ NA]+", " ".join(map(str, cells)))
    ]
    if len(body) < len(by_space) / 2:
        return ","
    number = r"[-+]?(\d+(,\d+)?|\d{1,3}(\.\d{3})+(,\d+)?|\d{1,3}(,\d{3})+(\.\d+)?)|NA|[-\d./]{6,10}"
    if not all(re.fullmatch(number, str(cell)) for cells in body for cell in cells):
        return ","
    if all(len(cells) > 1 for cells in body[:-1]):
        return SPACES
    above = by_comma[: by_space.index(body[0])]
    if decimal == "," or above and len(above[-1]) == 1:
        return ""
    if not above and all(str(cells[0]).count(",") <= 1 for cells in body):
        raise ValueError(
            f"It is ambiguous whether {body[0][0]!r} is one number or two columns. "
            "Pass decimal=',' or sep=','."
        )
    return ","


def _spaces_inside_one_value(rows: list[list[Cell]]) -> bool:
    lines = [" ".join(map(str, cells)) for cells in rows]
    grouped = [line for line in lines if re.fullmatch(r"-?\d{1,3}( \d{3})+[.,]\d+", line)]
    return len(grouped) > len(lines) / 2


def split_workbook(content: bytes, sheet: str | int | None) -> tuple[list[Row], str]:
    """The rows of the sheet asked for, or of the one with most numbers; and that sheet's name."""
    import openpyxl

    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            require_small(sum(member.file_size for member in archive.infolist()), 5 * MOST_BYTES)
        book = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError(
            "The file is a zip archive, but no readable xlsx. Unpack or re-save it."
        ) from None
    sheets = {}
    for place, each in enumerate(book.worksheets):
        if sheet in (None, place, each.title):
            each.reset_dimensions()  # some programs record the wrong size
            rows = enumerate(each.iter_rows(values_only=True), 1)
            sheets[each.title] = [
                Row(line, [_from_excel(value) for value in values]) for line, values in rows
            ]
    if not sheets:
        raise ValueError(f"There is no sheet {sheet!r}. Choose sheet= from {book.sheetnames}.")
    name = max(
        sheets,
        key=lambda name: sum(isinstance(cell, float) for row in sheets[name] for cell in row.cells),
    )
    return sheets[name], name


def _from_excel(value: object) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else tidy(str(value))
