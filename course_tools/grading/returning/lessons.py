"""The section of a lecture that teaches a question, named in the question's `taught_in`."""

import re
from functools import cache
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from course_lib.locations import lectures

# These cells belong to the projector or to the exercises, not to the explanation.
LEFT_OUT = {"exercise", "solution"}


class Lesson(NamedTuple):
    title: str
    file: str
    cells: list[NotebookNode]

    @property
    def anchor(self) -> str:
        return re.sub(r"\W+", "-", self.title.lower()).strip("-")


@cache
def _lessons() -> dict[str, Lesson]:
    """By the lecture's number and the section's title, as in "02: Quasi-differencing"."""
    lessons = {}
    for path in lectures():
        number, cells = path.name.partition("_")[0], list[NotebookNode]()
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "markdown" and cell.source.startswith("## "):
                heading, _, cell.source = cell.source.removeprefix("## ").partition("\n")
                title, cells = f"Lecture {number.removeprefix('0')}: {heading.strip()}", []
                lessons[f"{number}: {heading.strip()}"] = Lesson(title, path.name, cells)
            if not LEFT_OUT & set(cell.metadata.get("tags", [])):
                cells.append(cell)
    return lessons


def lessons_for(question: NotebookNode) -> list[Lesson]:
    """A title that the lectures no longer have is passed over: a class keeps its own masters."""
    named = question.metadata.get("taught_in", [])
    named = [named] if isinstance(named, str) else named
    return [_lessons()[name] for name in named if name in _lessons()]
