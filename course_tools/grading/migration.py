"""Bring a class folder up to today's format. No mark changes, and each step can be repeated."""

import zipfile
from contextlib import suppress
from datetime import datetime

import nbformat

from course_tools.grading.intake.inbox import Entry, as_notebook
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.placing import remember_wordings
from course_tools.grading.records.classroom import (
    COURSE_ID,
    FORMAT,
    NBGRADER_CONFIG,
    Classroom,
    digest_of,
    read_json,
    write_json,
    write_whole,
)
from course_tools.grading.records.hand_marks import HandMarks
from course_tools.grading.records.roster import Student
from course_tools.grading.records.students import load_students, save_students

LONGEST_TIMEOUT = 3600


def migrate(classroom: Classroom) -> None:
    settings = classroom.root / "class.json"
    stored = read_json(settings)
    if stored["format"] < 2:
        _to_format_2(classroom)
    for name in classroom.assignments():
        _to_format_3(classroom, name)
    write_json(settings, stored | {"format": FORMAT})
    settings.chmod(0o600)


def _to_format_3(classroom: Classroom, name: str) -> None:
    """Tie each hand mark to the notebook on show, and record what has gone out and come in."""
    ledger, graded = Ledger(classroom, name), []
    for student in load_students(classroom):
        if (path := classroom.autograded(name, student)).exists():
            result = read_json(classroom.result(name, student))
            submission = result.get("fingerprint", {}).get("submission", "unknown")
            HandMarks(classroom, name, student).adopt(nbformat.read(path, 4), submission)
            graded.append(student)
    for path in (classroom.root / "handouts" / name).glob("*"):
        with suppress(OSError, ValueError, KeyError, zipfile.BadZipFile):
            folder = zipfile.Path(path) if path.suffix == ".zip" else path
            handout = as_notebook((folder / f"{name}.ipynb").read_bytes())
            remember_wordings(classroom, name, handout)
    ledger.downloads = [{"keys": sorted(ledger.entries), "time": "", "is_from_format_2": True}]
    for path in (classroom.root / "exports").glob(f"{name}-*.csv"):
        ledger.exported[path.stem.removeprefix(f"{name}-")] = graded
    ledger.save()


def _to_format_2(classroom: Classroom) -> None:
    with classroom.gradebook() as book:
        names = {s.id: " ".join(filter(None, [s.first_name, s.last_name])) for s in book.students}
    students = {key: Student(key, name) for key, name in names.items()} | load_students(classroom)
    save_students(classroom, students)
    for name in classroom.assignments():
        ledger = Ledger(classroom, name)
        for student in students:
            _carry_over(classroom, ledger, student)
        for label in read_json(classroom.root / "received" / f"{name}.json"):
            ledger.add(Entry(label, fault="no copy was kept; grade its download again"))
        ledger.save()
    config = classroom.root / "nbgrader_config.py"
    if config.exists() and config.read_text(encoding="utf-8") == COURSE_ID:
        write_whole(config, NBGRADER_CONFIG)


def _carry_over(classroom: Classroom, ledger: Ledger, student: str) -> None:
    """The file that was graded stays that student's, and its marks stand."""
    path = classroom.result(ledger.name, student)
    result = read_json(path)
    if "fingerprint" not in result:
        if result.get("file_notes"):
            entry = Entry(f"{student} (no copy kept)", fault=" ".join(result["file_notes"]))
            ledger.assigned[ledger.add(entry).key] = student
        return
    copy = path.with_name(f"{result['fingerprint']['submission']}.ipynb")
    if not copy.exists():
        raise ValueError(f"{copy} is missing, so {student}'s marks cannot be carried over.")
    date = datetime.fromtimestamp(copy.stat().st_mtime).isoformat(timespec="seconds")
    entry = ledger.add(Entry(result["file"], date=date), copy.read_bytes())
    if ledger.assigned.setdefault(entry.key, student) != student:  # one file, graded for two
        entry = ledger.add(Entry(f"{student}/{entry.label}", date=date), copy.read_bytes())
        ledger.assigned[entry.key] = student
    # Format 1 mixed the timeout into this digest. If the tests are unchanged, nothing need rerun.
    setting, stored = classroom.setting(ledger.name, student), result["fingerprint"]["setting"]
    timeouts = (t for t in range(1, LONGEST_TIMEOUT) if digest_of(b"%b%d" % (setting, t)) == stored)
    graded = classroom.autograded(ledger.name, student)
    if (timeout := next(timeouts, None)) and b"(attachment:" not in graded.read_bytes():
        result["fingerprint"]["setting"], ledger.timeout = digest_of(setting), timeout
        write_json(path, result | {"limits": ledger.limits})
