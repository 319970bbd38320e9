"""The CSV of marks, and each student's feedback page, from the gradebook as it stands."""

import csv
import time
from collections import Counter
from collections.abc import Sequence
from html import escape
from io import StringIO
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import is_grade, is_solution, is_task

from course_lib.homework.assembling import name_of
from course_lib.homework.classroom import Classroom, read_json, write_whole
from course_lib.homework.roster import Student
from course_lib.progress import progress


def _as_text(value: object) -> object:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else f"{value:g}" if isinstance(value, float) else value


def _marks(book: Gradebook, name: str, student: str, questions: dict[str, bool]) -> dict[str, Any]:
    """`questions` says, for each, whether it is marked by hand. An awaited mark is left blank."""
    grades = {each.name: each for each in book.find_submission_notebook(name, name, student).grades}
    awaited = [
        key
        for key in questions
        if grades[key].manual_score is None and grades[key].auto_score is None
    ]
    scores = {key: float(grades[key].score) for key in questions if key not in awaited}
    return {
        "status": "awaiting written marks" if awaited else "graded",
        **scores,
        "automatic": sum((score for key, score in scores.items() if not questions[key]), 0.0),
        "written": sum((score for key, score in scores.items() if questions[key]), 0.0),
        "total": sum(scores.values(), 0.0),
    }


def _exporter(classroom: Classroom) -> HTMLExporter:
    converter = GenerateFeedback(coursedir=CourseDirectory(root=str(classroom.root)))
    exporter = HTMLExporter(config=converter.config)
    for step in converter.preprocessors:
        exporter.register_preprocessor(step, enabled=True)
    return exporter


def _feedback(classroom: Classroom, exporter: HTMLExporter, name: str, row: dict[str, Any]) -> str:
    lines = [f"{row['name']} ({row['id']}): {row['status']}", row["notes"]]
    banner = "".join(
        f'<p class="tex2jax_ignore" style="margin:1em">{escape(line)}</p>' for line in lines
    )
    if "total" not in row:
        return f'<!doctype html><meta charset="utf-8"><title>{name}</title>{banner}'
    notebook = nbformat.read(classroom.autograded(name, row["id"]), as_version=4)
    page = exporter.from_notebook_node(notebook, classroom.resources(name, row["id"]))[0]
    return page.replace("<body>", f"<body>{banner}", 1)


def write_reports(
    classroom: Classroom,
    name: str,
    marking: NotebookNode,
    students: Sequence[Student],
    strays: dict[str, str],
) -> None:
    questions = {
        name_of(cell): is_solution(cell) or is_task(cell)
        for cell in marking.cells
        if is_grade(cell) or is_task(cell)
    }
    rows, exporter = [], _exporter(classroom)
    with classroom.gradebook() as book:
        for student in progress(students, "Feedback pages"):
            result = read_json(classroom.received(name, student.id) / "result.json")
            notes = " ".join(result.get("file_notes", []) + result.get("run_notes", []))
            row = {
                "id": student.id,
                "name": student.name,
                "file": result.get("file"),
                "notes": notes,
            }
            row["status"] = "not gradable" if notes else "missing"
            if "fingerprint" in result:
                row |= _marks(book, name, student.id, questions)
            rows.append(
                row | {"notes": notes or "Nothing was submitted." * (row["status"] == "missing")}
            )
            write_whole(
                classroom.feedback(name, student.id), _feedback(classroom, exporter, name, rows[-1])
            )
    rows += [
        {"status": "unknown student", "file": label, "notes": why} for label, why in strays.items()
    ]

    fields, table = (
        ["id", "name", "status", *questions, "automatic", "written", "total", "file", "notes"],
        StringIO(),
    )
    writer = csv.writer(table)
    writer.writerow(field.removeprefix(f"{name}_") for field in fields)
    writer.writerows([_as_text(row.get(field)) for field in fields] for row in rows)
    path = classroom.root / "marks" / f"{name}.csv"
    _replace_keeping_edits(
        path, table.getvalue().encode("utf-8-sig", "replace")
    )  # Excel needs the mark
    print(
        ", ".join(
            f"{count} {status}" for status, count in Counter(row["status"] for row in rows).items()
        )
    )
    print(f"Marks: {path}\nFeedback: {classroom.root / 'feedback'}")


def _replace_keeping_edits(path: Path, content: bytes) -> None:
    last_written = path.with_name(f".{path.name}.last")
    if path.exists() and (
        not last_written.exists() or path.read_bytes() != last_written.read_bytes()
    ):
        kept = path.rename(path.with_stem(f"{path.stem}-edited-{time.time_ns()}"))
        print(f"{path.name} had been edited, so it was kept as {kept.name}.")
    write_whole(path, content)
    write_whole(last_written, content)
