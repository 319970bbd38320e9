"""Mark one's own practice homework, in a class of one that lasts as long as the command."""

import contextlib
import io
import json
import shutil
import tempfile
import textwrap
from pathlib import Path

from course_lib.locations import COURSE, MASTERS, NOTEBOOKS
from course_tools.copies.offers import WORKING_COPY, from_notebooks
from course_tools.copies.record import Record
from course_tools.grading.intake.inbox import Entry, as_notebook
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.placing import gist, is_attempt_at, name_of, place, source_of
from course_tools.grading.opening import opened_class
from course_tools.grading.records.classroom import Classroom, write_whole
from course_tools.grading.records.companions import companions_of
from course_tools.grading.records.masters import is_test, marking_form, student_form
from course_tools.grading.returning.feedback import Feedback
from course_tools.grading.steps.batch import Batch
from course_tools.grading.steps.release import release

ME = "practice"
# With more self-checks unlike today's than this, the notebook is another edition of the homework.
MOST_EDITED = 3


def _assignment_of(path: Path) -> str:
    if not path.is_file():
        raise ValueError(f"There is no file {path}. Give the path of your homework notebook.")
    try:
        notebook = as_notebook(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} cannot be marked: {error}.") from None
    for master in sorted(MASTERS.glob("*.ipynb")):
        if is_attempt_at(handout := student_form(marking_form(master)), notebook):
            checks = {name_of(cell): gist(cell) for cell in filter(is_test, handout.cells)}
            found = [p for p in place(handout, notebook, {}) if p.is_original and p.name in checks]
            if sum(gist(piece.cell) != checks[piece.name] for piece in found) > MOST_EDITED:
                raise ValueError(
                    f"{path.name} has other questions than today's {master.stem}, so its tests do "
                    f"not apply. Solve new-{master.name}, which appears beside it when you next "
                    "open the course."
                )
            return master.stem
    raise ValueError(f"{path.name} is not one of the course's homework notebooks.")


def _where_the_work_is(path: Path) -> Path:
    """The path of a blank template in notebooks/ stands for the one solved in the working copy."""
    if path.resolve().parent != NOTEBOOKS / "homework":
        return path
    name, folder = f"homework/{path.name}", COURSE / WORKING_COPY
    mine = folder / name
    if not mine.is_file() or Record(folder).is_untouched(name, mine.read_bytes()):
        return path
    if any(offer.is_work and offer.name == name for offer in from_notebooks(COURSE)):
        print(f"You also have work in {WORKING_COPY}/{name}. To mark that, give its path.")
        return path
    print(f"Your work is in {WORKING_COPY}/{name}, so that is marked in place of {path}.")
    return mine


def _marked(classroom: Classroom, name: str, path: Path) -> Feedback:
    data = path.with_name(f"{name}_data.csv")
    source = data if data.exists() else NOTEBOOKS / "homework" / data.name
    shutil.copyfile(source, classroom.data(name, ME))
    ledger = Ledger(classroom, name)
    # A handout from a class has its owner's id in it.
    mine = as_notebook(path.read_bytes()) | {"metadata": {"issued_to": ME}}
    ledger.assigned[ledger.add(Entry(path.name), json.dumps(mine).encode()).key] = ME
    batch = Batch(classroom, ledger)
    batch.companions = companions_of(path, map(source_of, mine["cells"]))
    batch.grade_all(jobs=1)
    (row,) = batch.rows()
    if "total" not in row:
        raise ValueError(row["notes"])
    return Feedback(classroom, name, batch.marking, row, is_practice=True)


def practice(path: Path) -> None:
    path = _where_the_work_is(path)
    name, page = _assignment_of(path), path.with_name(f"{path.stem}-feedback.html")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, "list.csv").write_text(f"id,name\n{ME},You\n", encoding="utf-8")
        print(f"Marking {path.name} as {name} ...", flush=True)
        with contextlib.redirect_stdout(io.StringIO()):
            release(name, Path(folder, "list.csv"), Path(folder, "class"))
            with opened_class(Path(folder, "class")) as classroom:
                feedback = _marked(classroom, name, path)
        write_whole(page, feedback.page())
    print(feedback.total())
    if lost := feedback.reasons():
        print(f"Look again at {', '.join(lost)}.")
    for question, reason in lost.items():
        print(textwrap.fill(f"{question}: {reason}", 100, subsequent_indent="    "))
    if feedback.row["notes"]:
        print(feedback.row["notes"])
    print(f"Open {page} for the lecture's section on each, and for the written answers' rubrics.")
