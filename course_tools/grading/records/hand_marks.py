"""Marks given by hand, each kept with the answer that it was given for.

nbgrader's gradebook holds the marks for one notebook a student: the one on show. Before another
takes its place they are put away here, and those for any answer that is the same come back.
"""

from typing import Any

from nbformat import NotebookNode
from nbgrader.api import Gradebook, new_uuid
from nbgrader.utils import determine_grade, is_solution, is_task

from course_tools.grading.records.classroom import Classroom, digest_of, read_json, write_json
from course_tools.grading.records.masters import is_question, is_test

# How the grader begins a written answer that was left empty, but may be somewhere else.
NOT_HERE = "*(Nothing was typed here"
POINTS = ("manual_score", "extra_credit")
FIELDS = (*POINTS, "manual_comment")


def work_on(cells: list[NotebookNode], place: int) -> list[NotebookNode]:
    """The student's cells for the question at `place`: since the last one, and added below it."""
    start, end = place, place + 1
    while start > 0 and not is_question(cells[start - 1]):
        start -= 1
    while end < len(cells) and "nbgrader" not in cells[end].metadata:
        end += 1
    if is_task(cells[place]) or cells[place].source.startswith(NOT_HERE):
        start, end = 0, len(cells)
    return [c for c in cells[start:end] if is_solution(c) or "nbgrader" not in c.metadata]


def _answers_in(graded: NotebookNode, submission: str) -> dict[str, list[str]]:
    """For each cell that can be marked, two digests. If either is the same, so is the answer."""
    answers = {}
    for place, cell in enumerate(graded.cells):
        if is_question(cell) or is_solution(cell):
            parts = [each.source.strip() for each in work_on(graded.cells, place)]
            if is_test(cell):  # a change anywhere in the notebook may have mended it
                parts.append(f"{determine_grade(cell)[0]:g}")
            answer = digest_of(repr(parts).encode(errors="replace"))
            answers[cell.metadata.nbgrader.grade_id] = [submission, answer]
    return answers


class HandMarks:
    def __init__(self, classroom: Classroom, name: str, student: str):
        self.name, self.student = name, student
        self.path = classroom.root / "inbox" / name / "by-hand" / f"{student}.json"
        stored = read_json(self.path)
        self.on_show: dict[str, list[str]] = stored.get("on_show", {})
        self.kept: list[dict[str, Any]] = stored.get("kept", [])

    def _save(self) -> None:
        write_json(self.path, {"on_show": self.on_show, "kept": self.kept})

    def _kept_for(self, cell: str, answer: list[str]) -> list[dict[str, Any]]:
        return [m for m in self.kept if m["cell"] == cell and set(m["answer"]) & set(answer)]

    def _records(self, book: Gradebook) -> dict[str, list[Any]]:
        """Each cell's grade and comment."""
        notebook = book.find_submission_notebook(self.name, self.name, self.student)
        found: dict[str, list[Any]] = {}
        for record in [*notebook.grades, *notebook.comments]:
            found.setdefault(record.name, []).append(record)
        return found

    def adopt(self, graded: NotebookNode, submission: str) -> None:
        """Say that whatever the gradebook holds was given for this notebook."""
        self.on_show = _answers_in(graded, submission)
        self._save()

    def _put_away(self, book: Gradebook) -> None:
        for cell, records in self._records(book).items():
            answer = self.on_show.get(cell, [])
            for old in self._kept_for(cell, answer):  # the gradebook has the marker's last word
                self.kept.remove(old)
                answer = sorted({*answer, *old["answer"]})
            values = {f: getattr(r, f) for r in records for f in FIELDS if hasattr(r, f)}
            if any(value not in (None, "") for value in values.values()):
                self.kept.append({"cell": cell, "answer": answer, **values})

    def change_to(self, book: Gradebook, graded: NotebookNode, submission: str) -> None:
        """Make the gradebook hold the marks that belong to this notebook's answers."""
        before, answers = self.on_show, _answers_in(graded, submission)
        self._put_away(book)
        # If the change is cut short, the gradebook's marks are then not tied to a wrong answer.
        self.on_show = {}
        self._save()
        for cell, records in self._records(book).items():
            if set(before.get(cell, [])) & set(answers[cell]):
                continue
            earlier = self._kept_for(cell, answers[cell])
            mark = earlier[-1] if earlier else {}
            for record in records:
                record.id = new_uuid()  # a marker's page that shows the old answer can save no more
                for field in FIELDS:
                    if hasattr(record, field):
                        setattr(record, field, mark.get(field))
        book.db.commit()
        self.adopt(graded, submission)

    def take_over(self, book: Gradebook, other: "HandMarks", submission: str) -> None:
        """Copy the marks that a notebook was given while it was taken for the other student's."""
        if other.on_show:
            other._put_away(book)
        for mark in other.kept:
            # Its results may differ on this student's data, so the same file is not enough.
            answer = [each for each in mark["answer"] if not each.startswith(submission)]
            if answer != mark["answer"] and not self._kept_for(mark["cell"], answer):
                self.kept.append(mark | {"answer": answer})
        self._save()

    def for_other_answers(self, cell: str) -> list[float]:
        """The points that were given by hand to this question, for answers other than today's."""
        current, points = self._kept_for(cell, self.on_show.get(cell, [])), []
        for mark in self.kept:
            given = [mark[field] for field in POINTS if mark.get(field) is not None]
            if mark["cell"] == cell and mark not in current and given:
                points.append(sum(given))
        return points
