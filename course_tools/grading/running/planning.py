"""The order in which things run: the student's cells as Restart and Run All would take them.

Each test is tried where it stands, again after any cells added below it, and at the end.
"""

from typing import NamedTuple

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from course_tools.grading.intake.placing import Piece, name_of
from course_tools.grading.records.masters import is_test
from course_tools.grading.running.names import set_by, statements_of, used_by

# Each is the name of the function in `in_kernel` that does it.
THEIRS, GIVEN, SUPPLY, TEST = "run_students", "run_given", "supply", "run_test"


class Step(NamedTuple):
    """`cell` is in the graded notebook. It holds the code, and will hold the outputs."""

    kind: str
    cell: NotebookNode


def _with_deleted(pieces: list[Piece], names: list[str]) -> list[Piece]:
    """Each deleted cell of the handout is put back, empty, after the one that came before it."""
    result, after = list(pieces), -1
    for name in names:
        places = [k for k, piece in enumerate(result) if piece.is_original and piece.name == name]
        if places:
            after = places[0]
        else:
            after += 1
            result.insert(after, Piece({}, name, is_original=True))
    return result


def _in_their_order(
    masters: dict[str, NotebookNode], pieces: list[Piece], theirs: dict[int, NotebookNode]
) -> list[Step]:
    steps, above = list[Step](), None
    for piece in _with_deleted(pieces, list(masters)):
        master = masters.get(piece.name)
        if piece.is_original and above and steps[-1] is not above:
            steps.append(above)
        if piece.is_original:
            above = None
        if master and master.cell_type == "code" and not (is_test(master) or is_solution(master)):
            is_whole = piece.is_code and not piece.is_changed
            steps.append(Step(GIVEN if is_whole else SUPPLY, master))
        if id(piece) in theirs:
            steps.append(Step(THEIRS, theirs[id(piece)]))
        if master and piece.is_original and is_test(master):
            steps.append(above := Step(TEST, master))
    return steps


def _last_chance(steps: list[Step], test: NotebookNode, later: list[NotebookNode]) -> int:
    """The end; or, if a later cell of the master gives this test's answer away, just before it."""
    asked = used_by(test.source)
    first = next(k for k, step in enumerate(steps) if step.cell is test)
    for place, step in enumerate(steps[first:], first):
        is_later = step.kind == GIVEN and any(step.cell is cell for cell in later)
        if is_later and asked & set_by(*statements_of(step.cell.source)):
            return place
    return len(steps)


def plan(
    masters: list[NotebookNode], pieces: list[Piece], theirs: dict[int, NotebookNode]
) -> list[Step]:
    """`theirs` has, by a piece's `id`, the cell that holds the student's own code from it."""
    steps = _in_their_order({name_of(cell): cell for cell in masters}, pieces, theirs)
    for place, test in enumerate(masters):
        if is_test(test):
            end = _last_chance(steps, test, masters[place:])
            last = max(k for k, step in enumerate(steps[:end]) if step.cell is test)
            if any(step.kind != TEST for step in steps[last:end]):
                steps.insert(end, Step(TEST, test))
    return steps
