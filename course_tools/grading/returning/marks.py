"""Each student's row of marks, and the CSV files that hold such rows."""

import csv
import time
from collections.abc import Iterable, Sequence
from io import StringIO
from pathlib import Path
from typing import Any

from nbgrader.api import (
    Assignment,
    BaseCell,
    Grade,
    SubmittedAssignment,
    SubmittedNotebook,
)

from course_tools.grading.intake.deadlines import lateness
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.matching import Submission
from course_tools.grading.records.classroom import Classroom, in_use, read_json, write_whole
from course_tools.grading.records.hand_marks import HandMarks
from course_tools.grading.records.masters import Question
from course_tools.grading.records.roster import Student
from course_tools.grading.returning.holds import STATE_TIME, Hold, Marks, holds_on

# The columns of the marks file, and under HOLDS the doubts that are not yet settled.
Row = dict[str, Any]
HOLDS = "holds"
GRADED, AWAITING, HELD = "graded", "awaiting written marks", "held"
BEFORE_SCORES = ["id", "name", "status"]
AFTER_SCORES = ["automatic", "written", "penalty", "total", "file", "notes"]


def _in_gradebook(classroom: Classroom, name: str) -> dict[tuple[str, str], Marks]:
    """By student and cell. One query, since nbgrader's own take one for each mark."""
    with classroom.gradebook() as book:
        scores = Grade.auto_score, Grade.manual_score, Grade.extra_credit
        query = (
            book.db.query(SubmittedAssignment.student_id, BaseCell.name, *scores)
            .select_from(Grade)
            .join(BaseCell, Grade.cell_id == BaseCell.id)
            .join(SubmittedNotebook, Grade.notebook_id == SubmittedNotebook.id)
            .join(SubmittedAssignment, SubmittedNotebook.assignment_id == SubmittedAssignment.id)
            .join(Assignment, SubmittedAssignment.assignment_id == Assignment.id)
            .filter(Assignment.name == name)
        )
        return {(student, cell): Marks(*marks) for student, cell, *marks in query}


def _scores(marks: dict[Question, Marks]) -> Row:
    """An awaited mark is left blank."""
    scores = {question: mark.score for question, mark in marks.items() if mark.score is not None}
    return {
        "status": GRADED if len(scores) == len(marks) else AWAITING,
        **{question.column: score for question, score in scores.items()},
        "automatic": sum((score for each, score in scores.items() if not each.is_written), 0.0),
        "written": sum((score for each, score in scores.items() if each.is_written), 0.0),
    }


def mark_rows(
    classroom: Classroom,
    ledger: Ledger,
    questions: Sequence[Question],
    students: Sequence[Student],
    submissions: dict[str, Submission],
) -> list[Row]:
    name, rows = ledger.name, []
    full_marks, book = sum(each.points for each in questions), _in_gradebook(classroom, name)
    for student in students:
        key, sent = student.id, submissions.get(student.id, Submission())
        row: Row = {"id": key, "name": student.name, "status": "missing", HOLDS: []}
        notes = list(sent.notes)
        if sent.entry:
            marks = {question: book[key, question.cell] for question in questions}
            row |= _scores(marks) | {"file": sent.entry.label}
            late, earned = lateness(ledger, key, sent.entry), row["automatic"] + row["written"]
            daily = ledger.penalties.get(key, ledger.penalty) / 100 * full_marks
            row["penalty"] = min(daily * late.days, max(earned, 0.0))
            row["total"] = earned - row["penalty"]
            run_notes = read_json(classroom.result(name, key))["run_notes"]
            holds = list(holds_on(sent, run_notes, marks, HandMarks(classroom, name, key)))
            if late.is_in_doubt and daily:
                holds.append(Hold(late.note, STATE_TIME))
            for hold in holds:
                if f"{sent.entry.digest} {hold.why}" not in ledger.accepted.get(key, []):
                    row[HOLDS].append(hold)
                    row["status"] = HELD
            notes += [*run_notes, *(hold.why for hold in row[HOLDS]), late.note]
        elif notes:
            row["status"] = "withdrawn" if sent.withdrawn else "not gradable"
        else:
            notes = ["Nothing was submitted."]
        rows.append(row | {"notes": " ".join(dict.fromkeys(filter(None, notes)))})
    return rows


def shown(value: object) -> str:
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _as_text(value: object) -> str:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    risky = (
        isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) and value != "-"
    )
    return f"'{value}" if risky else shown(value)


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    table = StringIO()
    csv.writer(table).writerows(map(_as_text, row) for row in rows)
    return table.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark


def _our_copy(path: Path) -> Path:
    return path.with_name(f".{path.name}.last")


def last_written(path: Path) -> list[dict[str, str]]:
    """A table's rows as we wrote them, whatever has been done to the file since."""
    if not _our_copy(path).exists():
        return []
    return list(csv.DictReader(StringIO(_our_copy(path).read_bytes().decode("utf-8-sig"))))


def replace_keeping_edits(path: Path, content: bytes) -> None:
    ours = _our_copy(path)
    try:
        if path.exists() and (not ours.exists() or path.read_bytes() != ours.read_bytes()):
            kept = path.rename(path.with_stem(f"{path.stem}-edited-{time.time_ns()}"))
            print(f"{path.name} had been edited, so it was kept as {kept.name}.")
    except PermissionError:
        raise in_use(path) from None
    write_whole(path, content)
    write_whole(ours, content)
