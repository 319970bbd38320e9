"""What the instructor can overrule. Each brings the marks up to date, and can be undone."""

import os
from pathlib import Path

from course_lib.homework.classroom import Classroom
from course_lib.homework.deadlines import parse_time
from course_lib.homework.grading import Batch, update
from course_lib.homework.ledger import Ledger
from course_lib.homework.students import Directory, load_students, save_students

JOBS = os.cpu_count() or 1


def _opened(assignment: str, folder: Path) -> tuple[Classroom, Ledger, Directory]:
    classroom = Classroom.existing(folder)
    ledger = Ledger(classroom, classroom.released(assignment))
    return classroom, ledger, Directory(load_students(classroom).values())


def assign(assignment: str, file: str, student: str, folder: Path) -> None:
    """Give a received file, named as in the marks file, to a student."""
    classroom, ledger, directory = _opened(assignment, folder)
    owner, wanted = directory.one(student).id, file.replace("\\", "/")
    labels = {entry.label for entry in ledger.entries.values()}
    found = {wanted} & labels or {label for label in labels if label.endswith(f"/{wanted}")}
    if len(found) != 1:
        why = f"could be any of {sorted(found)}" if found else f"was not received for {ledger.name}"
        raise ValueError(f"{file!r} {why}. Copy its name from the marks file.")
    for key in [key for key, entry in ledger.entries.items() if entry.label in found]:
        ledger.assigned[key] = owner
        ledger.withdrawn.pop(key, None)
    update(classroom, ledger, JOBS)


def withdraw(assignment: str, student: str, folder: Path, undo: bool = False) -> None:
    """Set aside all that a student has sent so far. Anything sent later is graded."""
    classroom, ledger, directory = _opened(assignment, folder)
    owner = directory.one(student).id
    if not (submission := Batch(classroom, ledger).submissions.get(owner)):
        raise ValueError(f"{owner} has sent nothing for {ledger.name}, so there is no mark.")
    for key in submission.keys:
        others = set(ledger.withdrawn.get(key, [])) - {owner}
        ledger.withdrawn[key] = sorted(others if undo else others | {owner})
    update(classroom, ledger, JOBS)


def drop(student: str, folder: Path, undo: bool = False) -> None:
    """Leave a student out of every report and release. Their work and marks are kept."""
    classroom = Classroom.existing(folder)
    students = load_students(classroom)
    Directory(students.values()).one(student).dropped = not undo
    save_students(classroom, students)
    for name in classroom.assignments():
        if classroom.marks(name).exists():
            update(classroom, Ledger(classroom, name), JOBS)


def set_deadline(
    assignment: str,
    time: str,
    folder: Path,
    penalty: float | None = None,
    student: str | None = None,
) -> None:
    """The class's deadline, or with `student` an extension. The time "none" removes either."""
    classroom, ledger, directory = _opened(assignment, folder)
    if penalty is not None and not 0 <= penalty <= 100:
        raise ValueError(f"The penalty is a percentage of full marks for each day, not {penalty}.")
    due = "" if time.lower() == "none" else parse_time(time)
    if student is None:
        ledger.deadline = due
    elif due:
        ledger.extensions[directory.one(student).id] = due
    else:
        ledger.extensions.pop(directory.one(student).id, None)
    ledger.penalty = ledger.penalty if penalty is None else penalty
    print(f"Deadline: {ledger.deadline or 'none'}; {ledger.penalty:g}% of full marks a day late.")
    update(classroom, ledger, JOBS)
