"""The term's table across assignments, and a page of how the class did on each question."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from statistics import fmean, median

from course_tools.grading.records.masters import Question
from course_tools.grading.records.roster import Student
from course_tools.grading.returning.marks import GRADED, Row, as_csv

STYLE = """body { max-width: 50em; margin: 2em auto; font: 17px/1.5 system-ui, sans-serif }
th, td { padding: 0.2em 0.9em; border-bottom: 1px solid #ddd; text-align: right }
table { border-collapse: collapse } meter { width: 10em }"""


def term_table(students: Iterable[Student], tables: Mapping[str, Sequence[Row]]) -> bytes:
    """Each total so far, from each assignment's rows. A missing one is blank, and adds nothing."""
    by_id = {name: {row["id"]: row for row in rows} for name, rows in tables.items()}
    lines: list[list[object]] = [["id", "name", *by_id, "total", "notes"]]
    for student in students:
        rows = {name: table.get(student.id, {}) for name, table in by_id.items()}
        totals = [row.get("total") for row in rows.values()]
        unfinished = {name: row for name, row in rows.items() if row and row["status"] != GRADED}
        notes = " ".join(f"{name}: {row['status']}." for name, row in unfinished.items())
        if not student.dropped:
            lines.append([student.id, student.name, *totals, sum(filter(None, totals), 0.0), notes])
    return as_csv(lines)


def _cells(question: Question, rows: Sequence[Row]) -> list[str]:
    scores = [row[question.column] for row in rows if question.column in row]
    cells = [escape(question.column), f"{question.points:g}", str(len(scores))]
    if not scores:
        return [*cells, "–", "–", "–", ""]
    mean, full = fmean(scores), fmean(score >= question.points for score in scores)
    bar = f'<meter aria-label="mean" max="{question.points:g}" value="{mean:.2f}"></meter>'
    return [*cells, f"{mean:.1f}", f"{full:.0%}", f"{scores.count(0) / len(scores):.0%}", bar]


def questions_page(name: str, questions: Sequence[Question], rows: Sequence[Row]) -> str:
    """It names no student, so it can be shown to the class."""
    totals = [row["total"] for row in rows if "total" in row]
    summary = f"{len(totals)} of {len(rows)} students have a mark."
    if totals:
        summary += f" Totals run from {min(totals):g} to {max(totals):g}"
        summary += f", with a median of {median(totals):g}."
    headings = "Question", "Points", "Marked", "Mean", "Full marks", "No marks", "Share earned"
    lines = ["".join(f"<th>{each}</th>" for each in headings)]
    lines += ["".join(f"<td>{cell}</td>" for cell in _cells(each, rows)) for each in questions]
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{name}</title>'
        f"<style>{STYLE}</style><h1>How the class did on {name}</h1><p>{summary}</p>"
        f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
    )
