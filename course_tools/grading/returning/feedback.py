"""Each student's feedback page: one file, which holds all that it shows and links to."""

from collections.abc import Sequence
from html import escape

import nbformat
from nbformat import NotebookNode
from nbgrader.utils import is_solution, is_task

from course_lib.progress import progress
from course_tools.grading.intake.placing import name_of
from course_tools.grading.records.classroom import Classroom, write_whole
from course_tools.grading.records.hand_marks import work_on
from course_tools.grading.records.masters import (
    TEXT_STUB,
    Question,
    failure_of,
    is_question,
    is_test,
    questions_of,
)
from course_tools.grading.records.names import assigned_in, used_by
from course_tools.grading.returning.lessons import Lesson, lessons_for
from course_tools.grading.returning.marks import HELD, Row, shown
from course_tools.grading.returning.rendering import CODE_COLOURS, cell_html, code

NOTHING_FROM_OUTSIDE = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { max-width: 46em; margin: 2em auto; padding: 0 1em; font: 17px/1.5 system-ui, sans-serif;
  color: #1a1a1a; background: #fff; overflow-wrap: break-word }
a { color: #005a9c } img { max-width: 100%; height: auto }
table { border-collapse: collapse }
th, td { padding: 0.15em min(1.5em, 2vw) 0.15em 0; overflow-wrap: anywhere;
  border-bottom: 1px solid #ddd; text-align: left }
pre { overflow-x: auto; padding: 0.5em 0.7em; font-size: 0.82em }
pre.code { background: #f6f6f6; white-space: pre-wrap }
math { font-family: "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", math }
[mathvariant^=bold] { font-weight: bold }
.formula { display: block; overflow-x: auto; padding: 0.4em 0 }
h2 { margin-top: 2em } h4 { margin: 1em 0 0 } h4 + * { margin-top: 0.2em }
section { border-top: 2px solid #ddd; margin-top: 1.5em } .heading { font-weight: bold }
.total { font-size: 1.3em; font-weight: bold } summary { cursor: pointer; color: #005a9c }
.why { border-left: 5px solid #d55e00; padding: 0.3em 0.8em; background: #fdf4ee;
  white-space: pre-wrap }
"""


def _document(name: str, *body: str) -> str:
    title = escape(f"Feedback on {name}")
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{NOTHING_FROM_OUTSIDE}">'
        f"<style>{CODE_COLOURS}{STYLE}</style><main><h1>{title}</h1>{''.join(body)}</main>"
    )


def _paragraphs(*lines: str) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines if line)


def _whose(row: Row) -> str:
    return f"{row['name']} ({row['id']}): {row['status']}".strip()


class Feedback:
    """In practice there is no marker, so the written answers are the student's own to mark."""

    def __init__(
        self,
        classroom: Classroom,
        name: str,
        marking: NotebookNode,
        row: Row,
        is_practice: bool = False,
    ):
        self.name, self.row, self.is_practice = name, row, is_practice
        self.questions = questions_of(marking, name)
        self.cells = nbformat.read(classroom.autograded(name, row["id"]), as_version=4).cells
        self.places = {name_of(cell): place for place, cell in enumerate(self.cells)}
        self.masters = {name_of(cell): cell for cell in marking.cells}
        with classroom.gradebook() as book:
            comments = book.find_submission_notebook(name, name, row["id"]).comments
            self.comments = {c.name: c.manual_comment for c in comments if c.manual_comment}

    def _score(self, question: Question) -> float | None:
        return None if self.is_practice and question.is_written else self.row.get(question.column)

    def _mark(self, question: Question) -> str:
        if (score := self._score(question)) is not None:
            return f"{score:g} of {question.points:g}"
        when = "for you to mark" if self.is_practice else "not marked yet"
        return f"{when}, out of {question.points:g}"

    def total(self) -> str:
        """The one sentence that both the page and the terminal give."""
        marked = sum(q.points for q in self.questions if self._score(q) is not None)
        unmarked = sum(q.points for q in self.questions if self._score(q) is None)
        if self.is_practice:
            return f"{shown(self.row['automatic'])} of {marked:g} automatic points."
        total = f"Total: {shown(self.row['total'])} of {marked:g}"
        if self.row["penalty"]:
            total += f", after a late penalty of {shown(self.row['penalty'])}"
        if unmarked:
            total += f". The other {unmarked:g} points are not marked yet"
        return f"{total}."

    def reasons(self) -> dict[str, str]:
        """For each automatic question that lost marks, why."""
        found = {}
        for question in self.questions:
            if not question.is_written and self.row[question.column] < question.points:
                test = self.cells[self.places[question.cell]]
                why = failure_of(test)
                if not why and any(each.output_type == "execute_result" for each in test.outputs):
                    why = "The test gave your answer part of the marks."
                why = why.removeprefix("AssertionError: ")
                found[question.column] = why or "Your instructor gave this mark by hand."
        return found

    def _html(self, cell: NotebookNode) -> str:
        """A test is left out: its self-check may well have passed, which only confuses."""
        if is_test(cell):
            return ""
        html = cell_html(cell, is_trusted=self._is_text_of_master(cell))
        if comment := self.comments.get(name_of(cell)):
            html += f'<p class="why">Your instructor wrote: {escape(comment)}</p>'
        return html

    def _is_text_of_master(self, cell: NotebookNode) -> bool:
        is_given = name_of(cell) in self.masters and not is_solution(cell)
        return is_given and cell.cell_type != "code"

    def _since_last_question(self, place: int) -> list[NotebookNode]:
        """Back to the question before; or further, for a second test of the same answer."""
        start = place
        while start > 0:
            has_answer = any(map(is_solution, self.cells[start : place + 1]))
            if has_answer and is_question(self.cells[start - 1]):
                break
            start -= 1
        return self.cells[start : place + 1]

    def _asked(self, place: int) -> list[NotebookNode]:
        """The master's last two texts: a question may follow its setting, or precede a hint."""
        if is_task(self.cells[place]):
            return [self.cells[place]]
        return list(filter(self._is_text_of_master, self._since_last_question(place)))[-2:]

    def _given(self, place: int) -> list[NotebookNode]:
        """The cells of the answer, and any added elsewhere that set a name which is tested."""
        question = self.cells[place]
        near = [*self._since_last_question(place), *work_on(self.cells, place)]
        tested = used_by(question.source) if is_test(question) else set()
        found = []
        for cell in self.cells:
            is_added = name_of(cell) not in self.masters
            sets_it = is_added and cell.cell_type == "code" and tested & assigned_in(cell.source)
            if sets_it or (is_added or is_solution(cell)) and cell in near:
                found.append(cell)
        return [cell for cell in found if cell.source.strip() not in ("", TEXT_STUB)]

    def _card(self, question: Question, reason: str) -> str:
        place, master = self.places[question.cell], self.masters[question.cell]
        given = "".join(map(self._html, self._given(place)))
        parts = [
            f'<section id="q-{escape(question.cell)}">',
            f"<h3>Question {escape(question.column)}: {self._mark(question)}</h3>",
            f"<h4>What was asked</h4>{''.join(map(self._html, self._asked(place)))}",
            f"<h4>What you gave</h4>{given or '<p>No answer was given here.</p>'}",
        ]
        if reason:
            parts.append(f'<h4>Why marks were lost</h4><p class="why">{escape(reason)}</p>')
        if links := [f'<a href="#{s.anchor}">{escape(s.title)}</a>' for s in lessons_for(master)]:
            parts.append(f"<p>Read again: {'; '.join(links)}.</p>")
        if is_test(master):
            parts.append(f"<details><summary>The test</summary>{code(master.source)}</details>")
        return "".join([*parts, "</section>"])

    def _table(self, explained: Sequence[Question]) -> str:
        lines = ["<tr><th>Question</th><th>Marks</th></tr>"]
        for question in self.questions:
            label = escape(question.column)
            if question in explained:
                label = f'<a href="#q-{escape(question.cell)}">{label}</a>'
            lines.append(f"<tr><td>{label}</td><td>{self._mark(question)}</td></tr>")
        return f"<table>{''.join(lines)}</table>"

    def page(self) -> str:
        row, reasons = self.row, self.reasons()
        explained = [q for q in self.questions if (self._score(q) or 0) < q.points]
        parts = [] if self.is_practice else [_paragraphs(_whose(row))]
        parts.append(f'<p class="total">{escape(self.total())}</p>')
        if row["status"] == HELD and not self.is_practice:
            parts.append(_paragraphs("This mark may change: your instructor has yet to settle it."))
        parts += [_paragraphs(row["notes"]), self._table(explained)]
        if explained:
            parts.append("<h2>Questions to look at again</h2>")
            parts += [self._card(each, reasons.get(each.column, "")) for each in explained]
        lessons = {s.anchor: s for q in explained for s in lessons_for(self.masters[q.cell])}
        if lessons:
            parts += ["<h2>From the lectures</h2>", *map(_lesson, lessons.values())]
        # It is left open if it holds a comment that no card shows.
        is_open = " open" if self.comments else ""
        whole = "".join(map(self._html, self.cells))
        parts.append("<h2>Your notebook</h2>")
        parts.append(f"<details{is_open}><summary>As it was run</summary>{whole}</details>")
        return _document(self.name, *parts)


def _lesson(lesson: Lesson) -> str:
    source = f"This is a copy of the section. To run it, open {lesson.file} in the course."
    cells = "".join(cell_html(cell, is_trusted=True) for cell in lesson.cells)
    heading = f"<h3>{escape(lesson.title)}</h3>{_paragraphs(source)}"
    return f'<section id="{lesson.anchor}">{heading}{cells}</section>'


def write_feedback(
    classroom: Classroom, name: str, marking: NotebookNode, rows: Sequence[Row]
) -> None:
    """A page that cannot be made gives the total alone, and does not stop the others."""
    for row in progress(rows, "Feedback pages"):
        page = _document(name, _paragraphs(_whose(row), row["notes"]))
        try:
            if "total" in row:
                page = Feedback(classroom, name, marking, row).page()
        except Exception as error:
            lines = _whose(row), f"Total: {shown(row['total'])}.", row["notes"]
            page = _document(name, _paragraphs(*lines, "The notebook could not be shown."))
            print(
                f"{row['id']}'s page has only the marks ({type(error).__name__}: {error!s:.200})."
            )
        try:
            write_whole(classroom.feedback(name, row["id"]), page)
        except (ValueError, OSError) as error:
            print(f"{row['id']}'s feedback was not written: {error}")
