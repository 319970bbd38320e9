"""Take in a batch, run whatever has changed, and bring the reports up to date."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from course_tools.grading.intake.inbox import Entry, receive
from course_tools.grading.intake.labels import sender_of
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.times import parse_time, state_time, take_back_time
from course_tools.grading.opening import opened_class
from course_tools.grading.records.classroom import Classroom
from course_tools.grading.records.students import Directory, load_students
from course_tools.grading.records.worksheet import keep_worksheet, times_in
from course_tools.grading.returning.feedback import write_feedback
from course_tools.grading.returning.marks import Row, replace_keeping_edits
from course_tools.grading.returning.reports import write_reports
from course_tools.grading.returning.summaries import term_table
from course_tools.grading.steps.batch import Batch
from course_tools.grading.steps.release import register


def _write_term(classroom: Classroom, current: str, rows: list[Row]) -> None:
    """The other assignments' rows are worked out afresh, since they may have been marked since."""
    tables = {}
    for name in classroom.assignments():
        try:
            if name == current:
                tables[name] = rows
            elif classroom.marks(name).exists():
                tables[name] = Batch(classroom, Ledger(classroom, name)).rows()
        except ValueError as error:
            print(f"term.csv is without {name}: {error}")
    table = term_table(load_students(classroom).values(), tables)
    replace_keeping_edits(classroom.root / "term.csv", table)


def update(
    classroom: Classroom, ledger: Ledger, jobs: int = 1, again: Collection[str] = ()
) -> tuple[Batch, list[Row]]:
    """Save the ledger, and make the marks and reports agree with it."""
    name = ledger.name
    ledger.save()
    register(classroom, name)
    batch = Batch(classroom, ledger)
    batch.grade_all(jobs, again)
    rows = batch.rows()
    write_reports(classroom, name, batch.questions, rows, batch.strays)
    write_feedback(classroom, name, batch.marking, rows)
    _write_term(classroom, name, rows)
    print(f"Marks: {classroom.marks(name)}\nFeedback: {classroom.root / 'feedback'}")
    return batch, rows


def _take_in(ledger: Ledger, source: Path, worksheet: Path | None) -> list[Entry]:
    """The files, each with the time that this download gives for it."""
    on_moodle, entries = times_in(worksheet) if worksheet else {}, []
    for entry, content in receive(source):
        if (sender := sender_of(entry.label)).platform == "moodle":
            entry = replace(entry, time=on_moodle.get(sender.number, ""))
        entries.append(replace(ledger.add(entry, content), time=entry.time))
    ledger.download_of(entries)
    return entries


def _set_limits(ledger: Ledger, only: list[Entry] | None, limits: list[int | None]) -> None:
    """For the class, or for `only` some files. A limit that is None stays as it was."""
    timeout, gigabytes = limits
    if only is None:
        ledger.timeout, ledger.gigabytes = timeout or ledger.timeout, gigabytes or ledger.gigabytes
    elif timeout or gigabytes:
        for entry in only:
            own = ledger.own_limits.get(entry.key, [0, 0])
            ledger.own_limits[entry.key] = [timeout or own[0], gigabytes or own[1]]


def _say_what_was_passed_over(batch: Batch, notebooks: list[Entry]) -> None:
    """The instructor expects a file that they have just given to be the one that is graded."""
    passed_over = []
    for student, graded in batch.entries().items():
        theirs = [each for each in notebooks if each.key in batch.submissions[student].keys]
        if theirs and graded.digest not in [each.digest for each in theirs]:
            passed_over.append(f"{student}: {batch.ledger.shown(graded)} is graded instead.")
    if passed_over:
        print(
            "Not used, since another of their files is later or fuller:", *passed_over, sep="\n  "
        )
        command = batch.classroom.command("grade", batch.name, "FILE", "--received", "TIME")
        print("  To say when one came:", command)


def grade(
    assignment: str,
    submissions: Path | None,
    folder: Path,
    timeout: int | None = None,
    jobs: int = 1,
    *,
    gigabytes: int | None = None,
    received: str | None = None,
    worksheet: Path | None = None,
    again: list[str] | None = None,
) -> None:
    """Limits are remembered. Given with one notebook, or with students, they are theirs alone."""
    time = None if received is None else parse_time(received)
    if time is not None and not submissions:
        raise ValueError("--received needs the file, folder or zip that it is the time of.")
    is_one_file = bool(submissions and submissions.suffix == ".ipynb" and submissions.is_file())
    with opened_class(folder) as classroom:
        ledger = Ledger(classroom, classroom.released(assignment))
        students = load_students(classroom)
        named = [Directory(students.values()).one(each).id for each in again or []]
        if worksheet:
            keep_worksheet(ledger.worksheet, worksheet)
        entries = _take_in(ledger, submissions, worksheet) if submissions else []
        if time:
            state_time(ledger, entries, time, is_one_file)
        elif time is not None:
            take_back_time(ledger, entries, is_one_file)
        notebooks = [entry for entry in entries if entry.digest]
        only = notebooks if is_one_file or len(notebooks) == 1 else None
        if named:
            graded = Batch(classroom, ledger).entries()
            only = [graded[each] for each in named if each in graded]
        _set_limits(ledger, only, [timeout, gigabytes])
        batch, _ = update(classroom, ledger, jobs, students if again == [] else named)
        _say_what_was_passed_over(batch, notebooks)
