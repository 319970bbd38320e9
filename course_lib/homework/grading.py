"""Grade a batch of submissions into nbgrader's gradebook."""

import hashlib
import json
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import SaveAutoGrades

from course_lib.homework.assembling import assemble, name_of
from course_lib.homework.classroom import Classroom, read_json, write_whole
from course_lib.homework.inbox import File, list_files
from course_lib.homework.masters import student_form
from course_lib.homework.matching import Submission, sort_out
from course_lib.homework.release import register
from course_lib.homework.reports import write_reports
from course_lib.homework.roster import Student
from course_lib.homework.running import run


@dataclass
class Batch:
    classroom: Classroom
    name: str
    timeout: int

    def __post_init__(self) -> None:
        self.marking = register(self.classroom, self.name)
        self.handout = student_form(self.marking)

    def result_file(self, student: str) -> Path:
        return self.classroom.received(self.name, student) / "result.json"

    def fingerprint(self, student: str, file: File) -> dict[str, str]:
        """Whatever could change the marks. A submission is run again only if this has changed."""
        inputs = self.classroom.master(self.name), self.classroom.data(self.name, student)
        setting = b"".join(path.read_bytes() for path in inputs) + str(self.timeout).encode()
        return {"submission": _digest(file.read()), "setting": _digest(setting)}

    def execute(self, student: str, file: File) -> tuple[NotebookNode, list[str]]:
        notebook, notes = assemble(self.marking, self.handout, file.notebook())
        return notebook, notes + run(
            notebook, self.classroom.data(self.name, student), self.timeout
        )

    def record(self, student: str, file: File, notebook: NotebookNode, notes: list[str]) -> None:
        """Scores given by hand are safe: nbgrader stores the automatic ones apart."""
        classroom, fingerprint = self.classroom, self.fingerprint(student, file)
        before = read_json(self.result_file(student)).get("fingerprint", fingerprint)
        write_whole(
            classroom.received(self.name, student) / f"{fingerprint['submission']}.ipynb",
            file.read(),
        )
        write_whole(classroom.autograded(self.name, student), nbformat.writes(notebook))
        # nbgrader 0.9 sets off harmless SQLAlchemy warnings when it adds a submission.
        with classroom.gradebook() as book, warnings.catch_warnings(action="ignore"):
            grades = book.update_or_create_submission(self.name, student).notebooks[0].grades
            if before["submission"] != fingerprint["submission"] and any(
                each.manual_score is not None for each in grades
            ):
                notes = [
                    *notes,
                    "Marks given by hand were kept, but they were for an earlier submission.",
                ]
        SaveAutoGrades().preprocess(notebook, classroom.resources(self.name, student))
        # Written last: an interrupted run takes up again at the first student who lacks it.
        self.update(student, fingerprint=fingerprint, file=file.label, run_notes=notes)

    def update(self, student: str, **fields: object) -> None:
        path = self.result_file(student)
        write_whole(path, json.dumps(read_json(path) | fields, indent=1))

    def grade_all(self, submissions: dict[str, Submission], jobs: int) -> None:
        due = {}
        for student, submission in sorted(submissions.items()):
            self.update(student, file_notes=submission.notes)
            done = read_json(self.result_file(student)).get("fingerprint")
            if submission.file and done != self.fingerprint(student, submission.file):
                due[student] = submission.file
        print(f"{len(submissions)} student(s) sent something; {len(due)} submission(s) to run.")
        pool = ThreadPoolExecutor(jobs)
        try:
            running = {
                student: pool.submit(self.execute, student, file) for student, file in due.items()
            }
            for count, (student, file) in enumerate(due.items(), 1):
                try:
                    self.record(student, file, *running.pop(student).result())
                except Exception as error:  # whatever one file does, the rest are graded
                    reason = f"{file.label} could not be graded ({type(error).__name__}: {error})."
                    self.update(student, file_notes=[*submissions[student].notes, reason])
                print(f"[{count}/{len(due)}] {student}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def grade(
    assignment: str, submissions: Path | None, folder: Path, timeout: int = 30, jobs: int = 1
) -> None:
    classroom, name = Classroom.existing(folder), Path(assignment).stem
    if not classroom.master(name).exists():
        raise ValueError(
            f"{name!r} has not been released in {folder}. Run 'homework release' first."
        )
    with classroom.gradebook() as book:
        students = [
            Student(each.id, " ".join(filter(None, [each.first_name, each.last_name])))
            for each in book.students
            if classroom.data(name, each.id).exists()
        ]
    batch, strays_file = (
        Batch(classroom, name, timeout),
        classroom.root / "received" / f"{name}.json",
    )
    if submissions:
        cell_names = {name_of(cell) for cell in batch.marking.cells}
        matched, strays = sort_out(list_files(submissions), students, cell_names)
        write_whole(strays_file, json.dumps(strays, indent=1))
        batch.grade_all(matched, jobs)
    write_reports(classroom, name, batch.marking, sorted(students), read_json(strays_file))
