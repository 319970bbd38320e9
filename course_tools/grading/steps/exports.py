"""Marks in each platform's import format, and feedback in the zips that Canvas and Moodle take."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from course_tools.grading.intake.labels import CANVAS, CANVAS_ANONYMOUS, MOODLE, sender_of
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.opening import opened_class
from course_tools.grading.records.classroom import write_whole
from course_tools.grading.records.roster import Student
from course_tools.grading.records.students import Directory
from course_tools.grading.records.worksheet import participants, read_worksheet
from course_tools.grading.returning.marks import GRADED, Row, as_csv
from course_tools.grading.steps.batch import Batch
from course_tools.grading.steps.grade import update
from course_tools.grading.steps.release import zipped

Table = Iterator[list[object]]
MODIFIED = "Last modified (grade)"


class Export:
    """Only finished marks go out, since a blank can erase a mark or an excusal on the platform.

    A row is blank only once, to take back a mark that went out before, and is now no longer theirs.
    """

    def __init__(self, batch: Batch, rows: list[Row], platform: str):
        self.classroom, self.ledger, self.everyone = batch.classroom, batch.ledger, batch.students
        self.column = self.ledger.columns.get(platform, self.ledger.name)
        self.totals = {row["id"]: row["total"] for row in rows if row["status"] == GRADED}
        self.files = {row["id"]: row["file"] for row in rows if "file" in row}
        self.points = float(sum(each.points for each in batch.questions))
        earlier = self.ledger.exported.get(platform, [])
        status = {row["id"]: row["status"] for row in rows}
        outdated = [key for key in earlier if status.get(key) != GRADED]
        self.gone = [key for key in outdated if status.get(key) in ("withdrawn", "missing", None)]
        self.unsettled = [key for key in outdated if key not in self.gone]
        self.blank = []
        if platform == "canvas":  # the only one that is known to take a blank as a removal
            done = self.ledger.blanked.get(platform, [])
            self.blank = [key for key in self.gone if key in status and key not in done]
        self.students = [s for s in batch.students if s.id in [*self.totals, *self.blank]]
        self.unplaced: list[str] = []

    def _number(self, student: Student, platform: str) -> str:
        sender = sender_of(self.files.get(student.id, ""))
        return sender.number if sender.platform == platform else ""

    def canvas(self) -> Table:
        yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", self.column]
        yield ["    Points Possible", "", "", "", "", self.points]
        for student in self.students:
            known, named = student.known_as, CANVAS.search(self.files.get(student.id, ""))
            number = known.get("canvas") or (self._number(student, "canvas") if named else "")
            ids = [number, known.get("number", "" if number else student.id), known.get("username")]
            yield [student.name, *ids, known.get("section"), self.totals.get(student.id)]

    def blackboard(self) -> Table:
        yield ["Username", self.column]
        for student in self.students:
            yield [student.known_as.get("username", student.id), self.totals.get(student.id)]

    def brightspace(self) -> Table:
        heading = self.column if " Points Grade" in self.column else f"{self.column} Points Grade"
        by_username = all("username" in student.known_as for student in self.everyone)
        yield ["Username" if by_username else "OrgDefinedId", heading, "End-of-Line Indicator"]
        for student in self.students:
            key = student.known_as.get("username" if by_username else "number", student.id)
            yield [f"#{key}", self.totals.get(student.id), "#"]

    def moodle(self) -> Table:
        if not self.ledger.worksheet.exists():
            raise ValueError(
                "Moodle takes marks in its grading worksheet. Download that, and run: "
                + self.classroom.command("grade", self.ledger.name, "--worksheet", "FILE")
            )
        headings, rows = read_worksheet(self.ledger.worksheet)
        wanted = self.column if self.column in headings else "Grade"
        if wanted not in headings:
            raise ValueError(f"Name the worksheet's column of grades with --column: {headings}.")
        # Moodle skips a row that it has graded since the time in it. The time is in UTC.
        now = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} +0000"
        # What follows that column is feedback, which would overwrite any written since.
        kept = headings[: headings.index(MODIFIED) + 1] if MODIFIED in headings else headings
        kept = kept if wanted in kept else headings
        listed = participants(self.ledger.worksheet, Directory(self.everyone))
        self.unplaced = list(self.totals)
        yield [*kept]
        for number, cells in rows.items():
            owners = listed[number].students
            if not listed[number].name:  # blind marking: the file's own number says who it is
                owners = [s for s in self.everyone if self._number(s, "moodle") == number]
            if len(owners) == 1 and (owner := owners[0].id) in self.totals:
                self.unplaced = [each for each in self.unplaced if each != owner]
                row = dict(zip(headings, cells, strict=False))
                row |= {wanted: self.totals[owner], MODIFIED: now}
                yield [row.get(heading) for heading in kept]

    def feedback(self, platform: str) -> dict[str, bytes]:
        """Each page under the start of the name that the platform gave the submission."""
        pages = {}
        for student in self.totals:
            label = self.files[student]
            if sender_of(label).platform != platform:
                print(f"{student}'s file did not come from {platform}, so send their page by hand.")
                continue
            if platform == "moodle" and (found := MOODLE.search(label)):
                name = f"{found[0].lstrip('/')}file_/{self.ledger.name}-feedback.html"
            else:
                found = CANVAS_ANONYMOUS.search(label) or CANVAS.search(label)
                assert found
                name = f"{found[0].lstrip('/')[:-1]}{self.ledger.name}-feedback.html"
            if name in pages:  # a group
                name = f"{name.removesuffix('.html')}-{student}.html"
            try:
                pages[name] = self.classroom.feedback(self.ledger.name, student).read_bytes()
            except OSError:
                print(f"{student} has no feedback page, so the zip is without it.")
        return pages


def _say_what_is_left(marks: Export, platform: str) -> None:
    if marks.blank:
        print("Blank, which removes the mark exported earlier:", ", ".join(marks.blank))
    if others := [key for key in marks.gone if key not in marks.blank]:
        print("If the platform still has their earlier mark, remove it there:", ", ".join(others))
    if marks.unsettled:
        print("Left with the mark exported earlier, until settled:", ", ".join(marks.unsettled))
    if marks.unplaced:
        print("Not exported, for want of a row in the worksheet:", ", ".join(marks.unplaced))
    if platform == "blackboard" and "|" not in marks.column:
        print(
            "Blackboard will make this a new text column, worth no points. Create the column "
            "there, download the Grade Center, and give its whole heading, which ends in | and a "
            "number, with --column."
        )


def export(assignment: str, platform: str, folder: Path, column: str | None = None) -> None:
    """The column is remembered, so that a second export lands on the first."""
    with opened_class(folder) as classroom:
        ledger = Ledger(classroom, classroom.released(assignment))
        batch, rows = update(classroom, ledger)
        if column:
            ledger.columns[platform] = column
        marks = Export(batch, rows, platform)
        table = as_csv(getattr(marks, platform)())
        path = classroom.root / "exports" / f"{ledger.name}-{platform}.csv"
        write_whole(path, table)
        ledger.exported[platform] = sorted({*ledger.exported.get(platform, []), *marks.totals})
        blanked = {*ledger.blanked.get(platform, []), *marks.blank}
        ledger.blanked[platform] = sorted(blanked - marks.totals.keys())
        ledger.save()
        print(f"{path}: {len(marks.totals)} of {len(rows)} students have a finished mark.")
        _say_what_is_left(marks, platform)
        if platform in ("canvas", "moodle"):
            pages = path.with_name(f"{path.stem}-feedback.zip")
            write_whole(pages, zipped(marks.feedback(platform)))
            print(pages)
