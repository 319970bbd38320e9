"""From how each step ended to the outputs that nbgrader marks by, and notes on what went wrong."""

from typing import Any, NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_output

from course_tools.grading.intake.placing import name_of
from course_tools.grading.running.planning import SUPPLY, TEST, Step

NO_SUCH_NAME = "NameError"


class Ending(NamedTuple):
    """`facts` are what `in_kernel` reported. `stopped` says why a step was left out."""

    step: Step
    outputs: list[NotebookNode]
    facts: list[dict[str, Any]]
    stopped: str = ""
    was_cut: bool = False


class Try(NamedTuple):
    score: float
    failure: str = ""
    found_no_answer: bool = False


def _label(cell: NotebookNode) -> str:
    return f"Cell {name_of(cell)}" if "nbgrader" in cell.metadata else "An added cell"


def _error(reason: str) -> NotebookNode:
    return new_output("error", ename="Failed", evalue=reason, traceback=[reason])


def _notes_on(ending: Ending) -> list[str]:
    label, notes = _label(ending.step.cell), []
    if ending.stopped.startswith("was not run"):
        notes.append("The later cells were not run, because too many hung or crashed.")
    elif ending.stopped:
        notes.append(f"{label} {ending.stopped}.")
    for fact in ending.facts:
        if fact.get("package"):
            notes.append(f"{label} needs the package {fact['package']}, which is not installed.")
        elif fact.get("error") == "MemoryError" or "error" in fact and ending.step.kind != TEST:
            notes.append(f"{label} raised {fact['error']}.")
    if ending.was_cut:
        notes.append(f"{label} gave too much output, which was cut.")
    return notes


def _try_of(ending: Ending) -> Try | None:
    """None where the test was not tried again, since nothing that it uses had changed."""
    if ending.stopped:
        return Try(0, f"The test of your answer {ending.stopped}.")
    found = {key: value for fact in ending.facts for key, value in fact.items()}
    if "score" not in found:
        return None
    return Try(float(found["score"]), found.get("failure", ""), found.get("error") == NO_SUCH_NAME)


def _mark(cell: NotebookNode, tries: list[Try]) -> list[str]:
    """Give the test the outputs of its best try, and return any notes."""
    points, notes = cell.metadata.nbgrader.points, []
    answered = [each for each in tries if not each.found_no_answer] or tries
    best = max(answered, key=lambda each: each.score)
    if len({each.score for each in answered}) > 1 and any(each.score > 0 for each in answered):
        scores = ", then ".join(f"{each.score:g}" for each in answered)
        notes.append(f"Later cells changed the answer to {name_of(cell)}: it scored {scores}.")
    if not 0 <= best.score <= points:
        notes.append(f"{_label(cell)} gave a score of {best.score:g}, which is out of range.")
        best = Try(0, f"The test gave a score of {best.score:g}, out of {points:g}.")
    if best.failure:
        cell.outputs = [_error(best.failure)]
    elif best.score < points:
        score = {"text/plain": repr(best.score)}
        cell.outputs = [new_output("execute_result", score, execution_count=cell.execution_count)]
    return notes


def settle(endings: list[Ending]) -> list[str]:
    notes, tests = list[str](), dict[str, tuple[NotebookNode, list[Try]]]()
    for count, ending in enumerate(endings, 1):
        kind, cell = ending.step.kind, ending.step.cell
        notes += _notes_on(ending)
        if kind == TEST:
            if tried := _try_of(ending):
                tests.setdefault(name_of(cell), (cell, []))[1].append(tried)
        elif kind != SUPPLY:
            cell.outputs = [_error(f"This cell {ending.stopped}.")] if ending.stopped else []
            cell.outputs += ending.outputs
        cell.execution_count = cell.execution_count or count
    for cell, tries in tests.values():
        notes += _mark(cell, tries)
    return list(dict.fromkeys(notes))
