"""Build the notebook that is marked: the master's questions and tests, with a student's work.

Starting from the master means that nothing done to a test cell can change the marks.
"""

import copy
import re
from collections import defaultdict
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.utils import is_grade, is_solution

from course_tools.grading.intake.placing import (
    Cell,
    Piece,
    Wordings,
    gist,
    lookup,
    name_of,
    place,
    source_of,
)
from course_tools.grading.records.hand_marks import NOT_HERE
from course_tools.grading.records.masters import is_test
from course_tools.grading.records.names import additions_to, without_stubs
from course_tools.grading.running.planning import THEIRS, Step, plan

COMMENT = re.compile(r"(?:^|\s)#.*", re.MULTILINE)
LONG_COMMENT = 12  # words
MANY_DELETED = 5
ELSEWHERE = NOT_HERE + ", but the student added {}. Look there for the answer.)*"
PICTURES = ("image/png", "image/jpeg", "image/gif")


def as_text(markdown: str) -> str:
    """Markdown in which no HTML tag can open; a space after < leaves formulas as they were."""
    return re.sub(r"<(?=[A-Za-z/!?])", "< ", markdown)


def _prose(cell: Cell) -> str:
    """A cell as Markdown, with its pasted pictures written into it."""
    text = source_of(cell)
    if cell.get("cell_type") == "code":
        text = re.sub(r"^\s*# ?", "", text, flags=re.MULTILINE)
    text = re.sub(r"!\[[^\]]*\]\(\s*<?attachment:[^\n]*?\)(?![^\s(]*\))", "", text)
    parts, attached = (
        [as_text(text).replace("attachment:", "attachment: ")],
        cell.get("attachments"),
    )
    for bundle in attached.values() if isinstance(attached, dict) else ():
        kind = next((kind for kind in PICTURES if lookup(bundle, kind)), None)
        data = re.sub(r"[^A-Za-z0-9+/=]", "", source_of({"source": bundle[kind]})) if kind else ""
        shown = f"![A picture pasted by the student](data:{kind};base64,{data})"
        parts.append(shown if kind else "*(A pasted file that is not a plain picture was here.)*")
    if "attachment:" in source_of(cell) and not attached:
        parts.append("*(A picture was referred to here, but the notebook does not hold it.)*")
    return "\n\n".join(parts).strip()


def _is_prose(piece: Piece) -> bool:
    lines = source_of(piece.cell).split("\n")
    return not piece.is_code or all(line.strip()[:1] in "#" for line in lines)


def _bare(code: str) -> str:
    return "".join(COMMENT.sub("", code).split())


class Assembly:
    """`notebook` is in the master's order, for the marker; `steps` are in the student's.

    `notes` say what had to be put right.
    """

    def __init__(
        self,
        marking: NotebookNode,
        handout: NotebookNode,
        submitted: dict[str, Any],
        wordings: Wordings,
    ):
        self.notebook, self.wordings = copy.deepcopy(marking), wordings
        self.issued = {name_of(cell): cell.source for cell in handout.cells}
        self.tests = {name_of(cell): cell.source for cell in filter(is_test, marking.cells)}
        self.pieces = place(handout, submitted, wordings)
        self.originals = {piece.name: piece for piece in self.pieces if piece.is_original}
        # The student's own cells, by the name of the handout's cell that they follow.
        self.added: dict[str, list[Piece]] = defaultdict(list)
        last = name_of(handout.cells[0])
        for piece in self.pieces:
            if piece.is_original:
                last = piece.name
            elif piece.is_changed:
                self.added[last].append(piece)
        self.notes: list[str] = []
        self.cells, self.unanswered = list[NotebookNode](), list[NotebookNode]()
        self.their_code: dict[int, Step] = {}
        self.has_loose_text = False
        masters = self.notebook.cells
        self._note_lost_and_copied(masters)
        self._build(masters)
        self.notebook.cells = self.cells
        self.steps = plan(masters, self.pieces, self.their_code)

    def _note_lost_and_copied(self, masters: list[NotebookNode]) -> None:
        names = [name_of(cell) for cell in masters if is_solution(cell) or is_grade(cell)]
        deleted = [name for name in names if name not in self.originals]
        if len(deleted) > MANY_DELETED:
            self.notes.append("Many of the handout's cells are missing.")
        else:
            self.notes += [f"Cell {name} was deleted." for name in deleted]
        copied = {piece.name for piece in self.pieces if not piece.is_original}
        self.notes += [f"Cell {name} was duplicated." for name in names if name in copied]

    def _build(self, masters: list[NotebookNode]) -> None:
        for cell, following in zip(masters, [*masters[1:], None], strict=True):
            name = name_of(cell)
            piece = self.originals.get(name)
            changed = piece if piece and piece.is_changed else None
            self.cells.append(cell)
            if is_solution(cell) and cell.cell_type == "code":
                self._code_answer(cell, piece)
            elif is_solution(cell):
                self._written_answer(cell, changed)
            else:
                self._given(cell, changed)
            if following and is_solution(following) and following.cell_type != "code":
                # What lies between a question and its placeholder is part of the answer.
                self.added[name_of(following)][:0] = self.added.pop(name, [])
            for each in self.added[name]:
                self._keep(each)
        for cell in filter(self._may_be_elsewhere, self.unanswered):
            cell.source = ELSEWHERE.format("text elsewhere in this notebook")
            self.notes.append(f"Cell {name_of(cell)} is empty, but there is text elsewhere.")

    def _may_be_elsewhere(self, empty: NotebookNode) -> bool:
        """In a cell of their own, in comments, or under its number within another answer."""
        number = re.compile(rf"\b{re.escape(name_of(empty).rpartition('_')[2])}\b")
        answers = [cell.source for cell in self.cells if is_solution(cell) and cell is not empty]
        return self.has_loose_text or any(map(number.search, answers))

    def _will_run(self, piece: Piece, cell: NotebookNode, source: str) -> None:
        words = "".join(COMMENT.findall(cell.source)).replace("#", " ").split()
        self.has_loose_text |= len(words) >= LONG_COMMENT
        if piece.name in self.tests:  # the master's own statements run once, as the test
            source = additions_to(self.tests[piece.name], source)
        self.their_code[id(piece)] = Step(THEIRS, cell, source)

    def _keep(self, piece: Piece) -> None:
        if not (gist(piece.cell) or piece.cell.get("attachments")):
            return
        if piece.is_code:
            self.cells.append(new_code_cell(source_of(piece.cell)))
            self._will_run(piece, self.cells[-1], source_of(piece.cell))
        else:
            self.cells.append(new_markdown_cell(_prose(piece.cell)))
            self.has_loose_text = True

    def _given(self, cell: NotebookNode, piece: Piece | None) -> None:
        """What the student made of a cell that was not theirs to fill in follows the master's."""
        name = name_of(cell)
        if cell.cell_type != "code":
            cell.source = re.sub(r"=== (BEGIN|END) MARK SCHEME ===", "", cell.source)
        if piece is None:
            return
        text, current = source_of(piece.cell), self.issued[name].strip()
        earlier = [each.strip() for each in self.wordings.get(name, []) if each.strip() != current]
        if is_test(cell):
            self.notes.append(f"Test cell {name} was edited; the original was used.")
        if not piece.is_code:
            ours = {line for each in [current, *earlier] for line in each.split("\n")}
            lines = text.replace(current, "", 1).split("\n")
            text = "\n".join(line for line in lines if line not in ours or not line).strip()
        elif old := max((each for each in earlier if each in text), key=len, default=""):
            if current not in text or current in old:  # the mend reaches their copy too
                text = text.replace(old, current, 1)
        elif earlier and current not in text and not is_test(cell):
            self.notes.append(f"Cell {name} was mended in the master, but their own version ran.")
        piece.cell = piece.cell | {"source": text}
        self.added[name].insert(0, piece)

    def _code_answer(self, cell: NotebookNode, piece: Piece | None) -> None:
        cell.source = ""
        if piece is None:
            return
        if piece.is_changed and not piece.is_code:
            self.notes.append(f"Cell {name_of(cell)} holds text, not code, so it was not run.")
            self._keep(piece)
            return
        text, issued = source_of(piece.cell), self.issued[name_of(cell)]
        if piece.is_changed and _bare(text) != _bare(issued):
            cell.source = text
            self._will_run(piece, cell, text)
            return
        if piece.is_changed:
            cell.source = "\n".join(map(str.strip, COMMENT.findall(text)))
        # The stub would overwrite an answer given in a cell of the student's own.
        self._will_run(piece, cell, without_stubs(issued))

    def _written_answer(self, cell: NotebookNode, piece: Piece | None) -> None:
        name = name_of(cell)
        beside = self.added[name]
        parts = [each for each in beside if _is_prose(each)]
        self.has_loose_text |= bool(parts)  # it may answer other questions too
        self.added[name] = [each for each in beside if not _is_prose(each)]
        if piece and _is_prose(piece):
            parts.insert(0, piece)
        elif piece:
            self.added[name].insert(0, piece)
        text = "\n\n".join(dict.fromkeys(_prose(each.cell) for each in parts))
        if text.strip():
            cell.source = text
        elif self.added[name]:
            cell.source = ELSEWHERE.format("the cells below")
        else:
            self.unanswered.append(cell)
