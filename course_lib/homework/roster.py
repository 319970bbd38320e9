"""Read a class list."""

import re
from pathlib import Path
from typing import NamedTuple

from course_lib.data.reading.source import read_bytes
from course_lib.data.reading.table import read_rows

# Headings in order of preference; Canvas's and Moodle's own exports are covered.
HEADINGS = {
    "id": ["id", "student id", "id number", "sis user id", "username", "email", "email address"],
    "name": ["name", "full name", "student name", "student"],
    "first": ["first name", "firstname", "given name"],
    "last": ["last name", "lastname", "surname", "family name"],
}
# An id names a folder, on any system.
SAFE_ID = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w.@-]{0,62}\w)?", re.IGNORECASE)


class Student(NamedTuple):
    id: str
    name: str


def _columns(cells: list[str]) -> dict[str, int]:
    headings = [cell.lower().replace("_", " ") for cell in cells]
    return {
        role: headings.index(word)
        for role, words in HEADINGS.items()
        for word in reversed(words)
        if word in headings
    }


def _table(path: Path) -> list[tuple[int, list[str]]]:
    """Numbered lines from the headings on. The separator is the one that reveals an id column."""
    content = read_bytes(path)[1]
    for sep in ",;\t":
        table = [
            (row.line, [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in row.cells])
            for row in read_rows(content, sep)[0]
            if row.filled
        ]
        for start, (_, cells) in enumerate(table):
            if "id" in _columns(cells):
                return table[start:]
    choices = ", ".join(HEADINGS["id"])
    raise ValueError(f"{path.name} has no column of ids. Head one with any of: {choices}.")


def read_roster(path: Path) -> list[Student]:
    (_, headings), *table = _table(path)
    columns, students = _columns(headings), {}
    for line, cells in table:
        entry = {role: "".join(cells[place : place + 1]) for role, place in columns.items()}
        name = entry.get("name") or f"{entry.get('first', '')} {entry.get('last', '')}".strip()
        if name == "Points Possible":  # the second row of a Canvas gradebook
            continue
        if not SAFE_ID.fullmatch(entry["id"]):
            raise ValueError(
                f"Line {line} of {path.name} has the id {entry['id']!r}. Give each student an id "
                "made of letters and digits, with any of . _ - @ inside."
            )
        if entry["id"].lower() in students:
            raise ValueError(
                f"Line {line} of {path.name} repeats the id {entry['id']!r}. Remove one."
            )
        students[entry["id"].lower()] = Student(entry["id"], name)
    if not students:
        raise ValueError(f"{path.name} lists no students.")
    return list(students.values())
