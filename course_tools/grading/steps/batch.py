"""One assignment as it stands, and running the submissions whose marks are not up to date."""

import warnings
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import SaveAutoGrades

from course_tools.grading.intake.inbox import Entry, as_notebook
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.matching import sort_out
from course_tools.grading.records.classroom import (
    Classroom,
    digest_of,
    read_json,
    write_json,
    write_whole,
)
from course_tools.grading.records.companions import companions_of
from course_tools.grading.records.hand_marks import HandMarks
from course_tools.grading.records.masters import marking_form, questions_of, student_form
from course_tools.grading.records.students import load_students
from course_tools.grading.returning.holds import troubles_in
from course_tools.grading.returning.marks import Row, mark_rows
from course_tools.grading.running.assembling import Assembly
from course_tools.grading.running.execution import run
from course_tools.grading.running.workspace import files_for


class Batch:
    """The assignment's tests, its students, and whose each file is."""

    def __init__(self, classroom: Classroom, ledger: Ledger):
        self.classroom, self.ledger, self.name = classroom, ledger, ledger.name
        master = classroom.master(self.name)
        self.marking = marking_form(master)
        self.handout = student_form(self.marking)
        self.questions = questions_of(self.marking, self.name)
        self.companions = companions_of(master, (cell.source for cell in self.marking.cells))
        self.wordings = read_json(classroom.wordings(self.name))
        everyone = load_students(classroom).values()
        self.submissions, self.strays = sort_out(ledger, everyone, self.handout, self.wordings)
        self.students = [
            student
            for student in everyone
            if not student.dropped
            and (classroom.data(self.name, student.id).exists() or student.id in self.submissions)
        ]
        for student in self.entries():
            if not classroom.data(self.name, student).exists():
                self._set_aside(student, f"{self.name} was not released to this student")

    def entries(self) -> dict[str, Entry]:
        """The file to grade, for each student who has one."""
        sent = {s.id: self.submissions[s.id] for s in self.students if s.id in self.submissions}
        return {student: each.entry for student, each in sent.items() if each.entry}

    def _set_aside(self, student: str, why: str) -> None:
        """No mark is shown, because any in the gradebook is for another file or other tests."""
        submission = self.submissions[student]
        assert submission.entry
        submission.notes.append(f"{submission.entry.label} could not be graded ({why}).")
        submission.entry = None

    def _fingerprint(self, student: str, entry: Entry) -> dict[str, str]:
        """Whatever could change the automatic marks, apart from the limits."""
        setting = digest_of(self.classroom.setting(self.name, student))
        fingerprint = {"submission": entry.digest, "setting": setting}
        files = [digest_of(content) for content in self.companions.values()]
        files += [each.kept for each in self.submissions[student].beside]
        return fingerprint | {"files": " ".join(files)} if files else fingerprint

    def _is_due(self, student: str, entry: Entry) -> bool:
        result = read_json(self.classroom.result(self.name, student))
        if result.get("fingerprint") != self._fingerprint(student, entry):
            return True
        if not self.classroom.autograded(self.name, student).exists():
            return True
        # The marks must not depend on which limits were in force when the file arrived.
        limits = self.ledger.limits_for(entry)
        earlier = result.get("limits", limits)
        is_stricter = any(now < then for now, then in zip(limits, earlier, strict=True))
        return is_stricter or limits != earlier and any(troubles_in(result["run_notes"]))

    def _execute(self, student: str, entry: Entry) -> tuple[NotebookNode, list[str]]:
        submitted = as_notebook(self.ledger.content(entry))
        assembly = Assembly(self.marking, self.handout, submitted, self.wordings)
        beside = [(e.label, self.ledger.content(e)) for e in self.submissions[student].beside]
        files = files_for(assembly.notebook, beside) | self.companions
        data = self.classroom.data(self.name, student)
        return assembly.notebook, run(assembly, data, files, *self.ledger.limits_for(entry))

    def record(self, student: str, entry: Entry, notebook: NotebookNode, notes: list[str]) -> None:
        classroom, path = self.classroom, self.classroom.result(self.name, student)
        # Without it, an interrupted command takes up again at this student.
        path.unlink(missing_ok=True)
        write_whole(classroom.autograded(self.name, student), nbformat.writes(notebook))
        # The same notebook with another module beside it is other work.
        work = entry.digest + "".join(each.kept for each in self.submissions[student].beside)
        # nbgrader 0.9 sets off harmless SQLAlchemy warnings when it adds a submission.
        with classroom.gradebook() as book, warnings.catch_warnings(action="ignore"):
            book.update_or_create_submission(self.name, student)
            HandMarks(classroom, self.name, student).change_to(book, notebook, work)
        with classroom.entered():
            SaveAutoGrades().preprocess(notebook, classroom.resources(self.name, student))
        fingerprint, limits = self._fingerprint(student, entry), self.ledger.limits_for(entry)
        write_json(path, {"fingerprint": fingerprint, "run_notes": notes, "limits": limits})

    def grade_all(self, jobs: int, again: Collection[str] = ()) -> None:
        entries = self.entries().items()
        due = {key: entry for key, entry in entries if key in again or self._is_due(key, entry)}
        print(
            f"{len(self.submissions)} student(s) sent something; {len(due)} submission(s) to run."
        )
        if dropped := sorted(self.submissions.keys() - {each.id for each in self.students}):
            print(f"Kept but not graded, since they were dropped: work from {', '.join(dropped)}.")
        pool = ThreadPoolExecutor(jobs)
        try:
            running = {key: pool.submit(self._execute, key, entry) for key, entry in due.items()}
            for count, (key, entry) in enumerate(due.items(), 1):
                try:
                    self.record(key, entry, *running.pop(key).result())
                except Exception as error:  # whatever one file does, the rest are graded
                    self._set_aside(key, f"{type(error).__name__}: {error!s:.200}")
                print(f"[{count}/{len(due)}] {key}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)

    def rows(self) -> list[Row]:
        """A submission that has yet to be run has no mark."""
        waiting = [key for key, entry in self.entries().items() if self._is_due(key, entry)]
        for student in waiting:
            self._set_aside(student, "it has yet to be run")
        rows = mark_rows(
            self.classroom, self.ledger, self.questions, self.students, self.submissions
        )
        return [row | {"status": "not yet run"} if row["id"] in waiting else row for row in rows]
