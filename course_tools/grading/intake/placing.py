"""Find which of the handout's cells each cell of a submitted notebook began as."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode, from_dict
from nbgrader.utils import compute_checksum, is_solution

from course_tools.grading.records.classroom import Classroom, read_json, write_json
from course_tools.grading.records.masters import PACKAGES, is_test

Cell = dict[str, Any]
# By a cell's name, each text that it has had in a handout, since a master may be mended.
Wordings = Mapping[str, list[str]]


def lookup(tree: Any, *keys: str) -> Any:
    """A value from nested dictionaries that may be any shape at all."""
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def name_of(cell: Cell) -> str:
    """Some editors drop a cell's metadata, but keep its id."""
    return str(lookup(cell, "metadata", "nbgrader", "grade_id") or cell.get("id") or "")


def source_of(cell: Cell) -> str:
    source = cell.get("source") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    return text.encode(errors="replace").decode().replace("\r\n", "\n")


def _squeezed(text: str) -> str:
    return "".join(text.split())


def gist(cell: Cell) -> str:
    return _squeezed(source_of(cell))


def remember_wordings(classroom: Classroom, name: str, handout: Mapping[str, Any]) -> None:
    wordings = read_json(classroom.wordings(name))
    for cell in handout["cells"]:
        if name_of(cell) and source_of(cell) not in wordings.setdefault(name_of(cell), []):
            wordings[name_of(cell)].append(source_of(cell))
    write_json(classroom.wordings(name), wordings)


@dataclass
class Piece:
    """One submitted cell. `name` is that of the handout's cell that it began as, if any.

    Of several with one name, one `is_original` and the others are the student's own copies.
    """

    cell: Cell
    name: str = ""
    is_original: bool = False
    is_changed: bool = True

    @property
    def is_code(self) -> bool:
        return self.cell.get("cell_type") == "code"


def _has_its_checksum(cell: Cell) -> bool:
    with suppress(KeyError, TypeError, AttributeError, ValueError):
        stored = cell["metadata"]["nbgrader"]["checksum"]
        return stored == compute_checksum(from_dict(cell | {"source": source_of(cell)}))
    return False


def place(handout: NotebookNode, submitted: dict[str, Any], wordings: Wordings) -> list[Piece]:
    """The submitted cells in their own order, without the empty ones that the student added."""
    texts = {
        name_of(cell): {gist(cell), *map(_squeezed, wordings.get(name_of(cell), []))}
        for cell in handout.cells
    }
    counts = Counter(text for each in texts.values() for text in each)
    by_text = {text: name for name in texts for text in texts[name] if text and counts[text] == 1}
    by_id = {cell.id: name_of(cell) for cell in handout.cells}
    # A pasted copy keeps its metadata but gets a new id, so the id is the best evidence.
    clues: list[Callable[[Cell], str | None]] = [
        lambda cell: by_id.get(str(cell.get("id"))),
        name_of,
        lambda cell: by_text.get(gist(cell)),
    ]
    pieces, unclaimed = [Piece(cell) for cell in submitted["cells"]], set(texts)
    for clue in clues:
        for piece in pieces:
            if not piece.name and (name := clue(piece.cell)) and name in texts:
                piece.name, piece.is_original = name, name in unclaimed
                unclaimed.discard(name)
    for piece in pieces:
        ours = texts.get(piece.name, {*counts, _squeezed(PACKAGES)})
        is_ours = gist(piece.cell) in ours or piece.name and _has_its_checksum(piece.cell)
        is_code_of_theirs = piece.is_code and not piece.name
        if is_ours and not is_code_of_theirs and not piece.cell.get("attachments"):
            piece.is_changed = False
    return [p for p in pieces if p.is_original or gist(p.cell) or p.cell.get("attachments")]


def is_attempt_at(handout: NotebookNode, submitted: dict[str, Any]) -> bool:
    """Whether it has the handout's cells by name, one of its tests, or its functions."""
    if {*map(name_of, handout.cells)} & {*map(name_of, submitted["cells"])}:
        return True
    if any(lookup(cell, "metadata", "nbgrader", "grade_id") for cell in submitted["cells"]):
        return False  # another assignment's, whose functions may have the same names
    tests = {gist(cell) for cell in handout.cells if is_test(cell)} - {""}
    asked, defined = (
        {
            name
            for cell in cells
            for name in re.findall(r"^def (\w+)", source_of(cell), re.MULTILINE)
        }
        for cells in (filter(is_solution, handout.cells), submitted["cells"])
    )
    return bool(tests & {*map(gist, submitted["cells"])} or asked & defined)


def amount_of_work(handout: NotebookNode, submitted: dict[str, Any], wordings: Wordings) -> int:
    """The number of cells with something new in them."""
    changed = [piece.cell for piece in place(handout, submitted, wordings) if piece.is_changed]
    return sum(bool(gist(cell) or cell.get("attachments")) for cell in changed)
