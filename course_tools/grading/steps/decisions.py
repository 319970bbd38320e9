"""What the instructor can overrule. Each brings the marks up to date, and can be undone."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from course_tools.grading.intake.deadlines import due_for
from course_tools.grading.intake.inbox import Entry
from course_tools.grading.intake.labels import sender_of
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.times import parse_time
from course_tools.grading.opening import opened_class
from course_tools.grading.records.hand_marks import HandMarks
from course_tools.grading.records.students import Directory, load_students, save_students
from course_tools.grading.returning.marks import HOLDS
from course_tools.grading.steps.batch import Batch
from course_tools.grading.steps.grade import update

JOBS = os.cpu_count() or 1


@contextmanager
def _deciding(assignment: str, folder: Path) -> Iterator[tuple[Batch, Directory]]:
    """Whatever is changed in the batch's ledger is saved, and reaches the marks."""
    with opened_class(folder) as classroom:
        ledger = Ledger(classroom, classroom.released(assignment))
        yield Batch(classroom, ledger), Directory(load_students(classroom).values())
        update(classroom, ledger, JOBS)


def _meant(file: str, batch: Batch) -> list[Entry]:
    """Several students may have sent a file of one name. Then it means the one that is nobody's."""
    ledger = batch.ledger
    names = {key: (each.label, ledger.shown(each)) for key, each in ledger.entries.items()}
    keys = [key for key in names if file in names[key]] or [
        key for key in names if any(name.endswith(f"/{file}") for name in names[key])
    ]
    found = [ledger.entries[key] for key in keys]
    is_one_sender = len({each.label for each in found}) == 1 and sender_of(found[0].label).platform
    if is_one_sender or len({*map(ledger.shown, found)}) == 1:
        return found
    strays = {stray.label for stray in batch.strays}
    if len(unowned := [each for each in found if ledger.shown(each) in strays]) == 1:
        return unowned
    choices = ", ".join(f"{ledger.shown(each)!r} (of {each.time or each.date})" for each in found)
    if found:
        raise ValueError(f"{file!r} could be any of {choices}. Give one of those names.")
    raise ValueError(
        f"{file!r} was not received for {ledger.name}. Copy its name from the marks file."
    )


def _pass_on_hand_marks(batch: Batch, entry: Entry, owner: str) -> None:
    classroom, name = batch.classroom, batch.name
    with classroom.gradebook() as book:
        for student, sent in batch.submissions.items():
            if student != owner and entry.key in sent.keys:
                earlier = HandMarks(classroom, name, student)
                HandMarks(classroom, name, owner).take_over(book, earlier, entry.digest)


def assign(assignment: str, file: str, student: str, folder: Path) -> None:
    """Give a received file, named as in the marks file, to a student."""
    with _deciding(assignment, folder) as (batch, directory):
        ledger, owner = batch.ledger, directory.one(student).id
        for entry in _meant(file.replace("\\", "/"), batch):
            _pass_on_hand_marks(batch, entry, owner)
            ledger.assigned[entry.key] = owner
            ledger.withdrawn.pop(entry.key, None)
            print(f"{ledger.shown(entry)} is now {owner}'s.")


def accept(assignment: str, students: list[str], folder: Path, undo: bool = False) -> None:
    """Let held marks stand. It settles today's doubts about today's file, and no later ones."""
    with _deciding(assignment, folder) as (batch, directory):
        holds = {row["id"]: row[HOLDS] for row in batch.rows()}
        for owner in [directory.one(student).id for student in students]:
            if undo:
                batch.ledger.accepted.pop(owner, None)
            elif holds.get(owner):
                digest = batch.entries()[owner].digest
                settled = [f"{digest} {hold.why}" for hold in holds[owner]]
                batch.ledger.accepted.setdefault(owner, []).extend(settled)
            else:
                print(f"{owner} has no mark that is held.")


def withdraw(assignment: str, student: str, folder: Path, undo: bool = False) -> None:
    """Set aside all that a student has sent so far. Anything sent later is graded."""
    with _deciding(assignment, folder) as (batch, directory):
        ledger, owner = batch.ledger, directory.one(student).id
        if not (submission := batch.submissions.get(owner)):
            raise ValueError(f"{owner} has sent nothing for {ledger.name}, so there is no mark.")
        for key in submission.keys:
            others = set(ledger.withdrawn.get(key, [])) - {owner}
            ledger.withdrawn[key] = sorted(others if undo else others | {owner})


def drop(student: str, folder: Path, undo: bool = False) -> None:
    """Leave a student out of every report and release. Their work and marks are kept."""
    with opened_class(folder) as classroom:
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
    """The class's deadline and penalty, or with `student` their own. The time "none" removes it."""
    if penalty is not None and not 0 <= penalty <= 100:
        raise ValueError(f"The penalty is a percentage of full marks for each day, not {penalty}.")
    due = parse_time(time)
    with _deciding(assignment, folder) as (batch, directory):
        ledger = batch.ledger
        if student is None:
            ledger.deadline = due
            ledger.penalty = ledger.penalty if penalty is None else penalty
        else:
            owner = directory.one(student).id
            if due:
                ledger.extensions[owner] = due
            else:
                ledger.extensions.pop(owner, None)
                ledger.penalties.pop(owner, None)
            if penalty is not None:
                ledger.penalties[owner] = penalty
        rate = "% of full marks a day late."
        print(f"Deadline: {ledger.deadline or 'none'}; {ledger.penalty:g}{rate}")
        for key in sorted({*ledger.extensions, *ledger.penalties}):
            own = ledger.penalties.get(key, ledger.penalty)
            print(f"  For {key}: {due_for(ledger, key) or 'none'}; {own:g}{rate}")
