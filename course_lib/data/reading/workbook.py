"""Read one sheet of an xlsx workbook as text."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import numpy as np

from course_lib.data.reading.cells import Cells, Sheet
from course_lib.data.reading.limits import require_size, require_within

# An element may be written with a prefix, as in <x:row>.
AROUND_CELLS = re.compile(rb"<((?:\w+:)?)worksheet\b[^>]*>")
EMPTY_CELL, EMPTY_ROW = (
    re.compile(rb"<((?:\w+:)?%b) (?=[^<>]*?\br=)[^<>]*(?:/>|>\s*</\1>)" % name)
    for name in (b"c", b"row")
)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not use
            yield
    except Exception as error:  # a damaged workbook can raise anything at all
        raise ValueError(
            f"The file is a zip archive, but no readable xlsx ({error!s:.80}). Unpack it; or if it "
            "is a spreadsheet, open it and save as xlsx or CSV."
        ) from None


def _values_only(xml: bytes) -> bytes:
    """A sheet without its settings, which openpyxl may refuse, or cells that only have a style."""
    from openpyxl.utils import column_index_from_string

    if not (root := AROUND_CELLS.search(xml, 0, 5000)):
        return xml
    start, end = xml.find(b"<%bsheetData" % root[1]), xml.rfind(b"</%bsheetData>" % root[1])
    data = EMPTY_ROW.sub(b"", EMPTY_CELL.sub(b"", xml[start:end])) if end > start else b""
    letters = {b"A", *re.findall(rb'\br="([A-Z]{1,3})\d', data)}
    rows = max(map(int, re.findall(rb'row [^<>]*?\br="(\d{1,9})"', data)), default=0)
    require_size(rows, max(column_index_from_string(each.decode()) for each in letters))
    closing = b"</%bsheetData>" % root[1] if data else b""
    return xml[: root.end()] + data + closing + b"</%bworksheet>" % root[1]


def read_workbook(
    content: bytes, sheet: str | int | None = None, decimal: str | None = None
) -> Sheet:
    """The sheet asked for, or else the one with most numbers."""
    import openpyxl

    with _explained():
        archive, stripped = zipfile.ZipFile(BytesIO(content)), BytesIO()
    require_within("MB unzipped", sum(member.file_size for member in archive.infolist()) / 1e6)
    with _explained():
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(stripped, "w") as copy:
        for name in list(members):
            copy.writestr(name or "_", _values_only(members.pop(name)))
    with _explained():
        book = openpyxl.load_workbook(stripped, read_only=True, data_only=True, keep_links=False)
        found = {
            each.title: list(each.iter_rows(values_only=True))
            for place, each in enumerate(book.worksheets)
            if sheet in (None, place, each.title)
        }
    if not found:
        raise ValueError(f"There is no sheet {sheet!r}. Choose sheet= from {book.sheetnames}.")
    title = max(
        found, key=lambda name: sum(isinstance(v, int | float) for row in found[name] for v in row)
    )
    rows = found[title] or [()]
    size = len(rows), max(1, *map(len, rows))
    require_size(*size)
    grid = np.full(size, "", object)
    for cells, row in zip(grid, rows, strict=True):
        cells[: len(row)] = [_as_text(value, decimal or ".") for value in row]
    return Sheet(Cells.of(grid, np.arange(1, len(grid) + 1)[:, None]), [f"sheet {title!r}"])


def _as_text(value: Any, decimal: str) -> str:
    if isinstance(value, int | float):
        text = repr(value + 0).removesuffix(".0")
        # A fourth decimal shows that the mark does not group thousands.
        return (text + "0" * (text[-4:-3] == "." and "e" not in text)).replace(".", decimal)
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)
