"""The order in which things run: the student's cells as Restart and Run All would take them.

Each test is tried where it stands, again after any cells added below it, and at the end.
"""

from typing import NamedTuple

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from course_tools.grading.intake.placing import Piece, name_of
from course_tools.grading.records.masters import SETS, is_test
from course_tools.grading.records.names import used_by

# Each is the name of the function in `in_kernel` that does it.
THEIRS, GIVEN, SUPPLY, TEST = "run_students", "run_given", "supply", "run_test"


class Step(NamedTuple):
    """`cell`, in the graded notebook, gets the outputs. `given` is the cell that it began as."""

    kind: str
    cell: NotebookNode
    source: str
    given: str = ""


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


def _steps_for(piece: Piece, master: NotebookNode | None, theirs: Step | None) -> list[Step]:
    own = [theirs] if theirs else []
    if master is None or master.cell_type != "code" or is_solution(master):
        return own
    if is_test(master):
        return [*own, Step(TEST, master, master.source)] if piece.is_original else own
    if piece.is_code and not piece.is_changed:
        return [Step(GIVEN, master, master.source)]
    own = [step._replace(given=master.source) for step in own]
    return [*own, Step(SUPPLY, master, master.source)]


def _last_chance(
    test: NotebookNode, later: list[NotebookNode], starts: dict[str, int]
) -> int | None:
    """Where a later cell of the master first puts one of this test's names to another use."""
    asked, first = used_by(test.source), starts[name_of(test)]
    places = [starts[name_of(cell)] for cell in later if asked & set(cell.metadata.get(SETS, []))]
    return min((place for place in places if place > first), default=None)


def plan(masters: list[NotebookNode], pieces: list[Piece], theirs: dict[int, Step]) -> list[Step]:
    """`theirs` has, by a piece's `id`, the step that runs the student's own code from it."""
    by_name = {name_of(cell): cell for cell in masters}
    steps, starts, above = list[Step](), dict[str, int](), None
    for piece in _with_deleted(pieces, list(by_name)):
        if piece.is_original and above and steps[-1] is not above:
            steps.append(above)
        starts_here = len(steps)
        steps += _steps_for(piece, by_name.get(piece.name), theirs.get(id(piece)))
        if piece.is_original:
            starts[piece.name] = starts_here
            above = steps[-1] if is_test(by_name[piece.name]) else None
    last_tries = []
    for place, test in enumerate(masters):
        if is_test(test):
            end = _last_chance(test, masters[place + 1 :], starts) or len(steps)
            last = max(k for k, step in enumerate(steps[:end]) if step.cell is test)
            if any(step.kind != TEST for step in steps[last:end]):
                last_tries.append((end, steps[last]))
    last_tries.sort(key=lambda each: each[0])
    for end, step in reversed(last_tries):
        steps.insert(end, step)
    return steps
