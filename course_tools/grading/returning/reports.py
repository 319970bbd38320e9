"""Write an assignment's reports, the marks first, and say which marks have changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from course_tools.grading.intake.ledger import GIGABYTES, TIMEOUT
from course_tools.grading.intake.matching import Stray
from course_tools.grading.records.classroom import Classroom, read_json, write_whole
from course_tools.grading.records.masters import Question
from course_tools.grading.returning.holds import ACCEPT
from course_tools.grading.returning.marks import (
    AFTER_SCORES,
    BEFORE_SCORES,
    HOLDS,
    Row,
    as_csv,
    last_written,
    replace_keeping_edits,
    shown,
)
from course_tools.grading.returning.summaries import questions_page


def _changes(
    before: Sequence[Row], after: Sequence[Row], columns: Sequence[str], has_log: bool
) -> Iterator[str]:
    """A sentence for each student whose mark has come, gone or moved. The first batch has none."""
    now, marked = {row["id"]: row for row in after}, {old["id"] for old in before if old["total"]}
    if marked or has_log:
        for key, new in now.items():
            if "total" in new and key not in marked:
                yield f"{key}: total none to {shown(new['total'])}, from {new['file']}."
    for old in before:
        if old["id"] and old["total"]:
            new = now.get(old["id"], {"status": "dropped"})
            pairs = {key: (old.get(key) or "", shown(new.get(key))) for key in columns}
            moved = [
                f"{key} {a or 'blank'} to {b or 'blank'}"
                for key, (a, b) in pairs.items()
                if a != b and key in old
            ]
            if "total" not in new:
                yield f"{old['id']}: total {old['total']} to none ({new['status']})."
            elif moved:
                if old["file"].lstrip("'") != new["file"]:
                    moved.append(f"now from {new['file']}")
                yield f"{old['id']}: {', '.join(moved)}."


def _list_held(classroom: Classroom, name: str, rows: Sequence[Row]) -> None:
    held = [row for row in rows if row[HOLDS]]
    if held:
        print("Held, and left out of exports until you settle them:")
    for row in held:
        key = row["id"]
        seconds, gigabytes = read_json(classroom.result(name, key)).get(
            "limits", [TIMEOUT, GIGABYTES]
        )
        commands = {
            "grade": classroom.command("grade", name),
            "again": classroom.command("grade", name, "--again", key),
            "accept": classroom.command("accept", name, key),
            "state_time": classroom.command("grade", name, "FILE", "--received", "TIME"),
            "mark": classroom.command("mark"),
        }
        print(f"  {key}: {' '.join(hold.why for hold in row[HOLDS])}")
        for remedy in dict.fromkeys([*(hold.remedy for hold in row[HOLDS]), ACCEPT]):
            print("   ", remedy.format(**commands, seconds=4 * seconds, gigabytes=2 * gigabytes))


def write_reports(
    classroom: Classroom,
    name: str,
    questions: Sequence[Question],
    rows: list[Row],
    strays: Sequence[Stray],
) -> None:
    path, scores = classroom.marks(name), [question.column for question in questions]
    fields = [*BEFORE_SCORES, *scores, *AFTER_SCORES]
    listed = rows + [
        {"status": each.status, "file": each.label, "notes": each.why} for each in strays
    ]
    log = path.with_name(f"{name}-changes.txt")
    changes = [*_changes(last_written(path), rows, ["total", *scores, "penalty"], log.exists())]
    replace_keeping_edits(path, as_csv([fields, *([row.get(f) for f in fields] for row in listed)]))
    if changes:
        print("Marks that changed:", *changes, sep="\n  ")
        with log.open("a", encoding="utf-8") as file:
            file.writelines(f"{datetime.now():%Y-%m-%d %H:%M} {line}\n" for line in changes)
    counts = Counter(row["status"] for row in listed)
    print(", ".join(f"{count} {status}" for status, count in counts.items()))
    for stray in strays:
        print(f"  {stray.label}: {stray.why}")
    if strays:
        print("To give one to a student:", classroom.command("assign", name, "FILE", "STUDENT"))
    for row in rows:
        if row["status"] == "not gradable":
            print(f"  {row['id']}: {row['notes']}")
    _list_held(classroom, name, rows)
    write_whole(path.with_suffix(".html"), questions_page(name, questions, rows))
