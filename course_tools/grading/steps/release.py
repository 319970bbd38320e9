"""Make each student's handout: the assignment's notebook, and data of their own."""

import json
import re
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from nbgrader.preprocessors import SaveCells
from nbgrader.utils import compute_checksum

from course_lib.locations import MASTERS
from course_lib.progress import progress
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.placing import remember_wordings
from course_tools.grading.opening import opened_class
from course_tools.grading.records.classroom import Classroom, seeded, write_whole
from course_tools.grading.records.companions import companions_of
from course_tools.grading.records.masters import (
    PACKAGES,
    draw_data,
    marking_form,
    questions_of,
    read_master,
    student_form,
)
from course_tools.grading.records.roster import Student, read_roster
from course_tools.grading.records.students import enrol
from course_tools.grading.records.worksheet import keep_worksheet
from course_tools.grading.returning.marks import AFTER_SCORES, BEFORE_SCORES, HOLDS
from course_tools.grading.steps.trial import try_master


def _find_master(assignment: str) -> Path:
    master = Path(assignment) if assignment.endswith(".ipynb") else MASTERS / f"{assignment}.ipynb"
    if not master.is_file():
        known = ", ".join(sorted(path.stem for path in MASTERS.glob("*.ipynb")))
        raise ValueError(
            f"There is no assignment {assignment!r}. Choose from {known}, or give a master's path."
        )
    if not re.fullmatch(r"[A-Za-z0-9_-]+", master.stem):
        raise ValueError(f"Rename {master.name} to use only letters, digits, - and _.")
    return master


def _checked_forms(master: Path) -> tuple[NotebookNode, NotebookNode]:
    """For the marker, and for students."""
    marking = marking_form(master)
    handout = student_form(marking)
    columns = [question.column for question in questions_of(marking, master.stem)]
    if not columns:
        raise ValueError(f"{master} has no graded cells. Make some with nbgrader's cell toolbar.")
    taken = [*BEFORE_SCORES, *AFTER_SCORES, HOLDS]
    for column in columns:
        if column in taken:
            raise ValueError(f"Rename cell {column!r} of {master}: the marks have such a column.")
        taken.append(column)
    return marking, handout


def register(classroom: Classroom, name: str) -> NotebookNode:
    """Record the class's master in the gradebook, and return its form for students."""
    marking, handout = _checked_forms(classroom.master(name))
    with classroom.gradebook() as book:
        book.update_or_create_assignment(name)
    try:
        with classroom.entered():
            SaveCells().preprocess(marking, classroom.resources(name))
    except RuntimeError:
        raise ValueError(
            f"Once grading has begun, no cell with an nbgrader id can be added to or removed from "
            f"{classroom.master(name)}."
        ) from None
    remember_wordings(classroom, name, handout)
    return handout


def _keep_master(source: Path, master: Path) -> None:
    """The class has its own copy, which only the instructor changes."""
    notebook, script = read_master(source), source.with_suffix(".py")
    files = companions_of(source, (cell.source for cell in notebook.cells))
    if script.exists():
        files[script.name] = script.read_bytes()
    for name, content in files.items():
        if not (kept := master.parent / name).exists():
            write_whole(kept, content)
        elif kept.read_bytes() != content:
            print(f"Using the class's own {kept}, which differs from {source.parent / name}.")
    if not master.exists():
        write_whole(master, nbformat.writes(notebook))
    elif read_master(master) != notebook:
        print(f"Using the class's own {master}, which differs from {source}.")


def _hand_out(classroom: Classroom, name: str, students: list[Student], as_zip: bool) -> None:
    master, template = classroom.master(name), register(classroom, name)
    if not any(PACKAGES in cell.source for cell in template.cells):
        template.cells.insert(0, new_markdown_cell(PACKAGES, id="packages"))
    shared = companions_of(master, (cell.source for cell in template.cells))
    if shared:
        print(f"The notebook names these files, so each handout has them: {', '.join(shared)}.")
    handouts, made = classroom.root / "handouts" / name, 0
    with classroom.gradebook() as book:
        for student in progress(students, "Handouts"):
            book.update_or_create_student(student.id, last_name=student.name)
            data = classroom.data(name, student.id)
            if not data.exists():
                table, truth = draw_data(master, classroom.generator(name, student.id))
                write_whole(data.with_name("truth.json"), json.dumps(truth))
                write_whole(data, table)
            template.metadata["issued_to"] = student.id
            files = shared | {master.name: nbformat.writes(template).encode()}
            if own_data := data.read_bytes():
                files[data.name] = own_data
            targets = (
                {handouts / f"{student.id}.zip": zipped(files)}
                if as_zip
                else {handouts / student.id / file: content for file, content in files.items()}
            )
            new = [path for path in targets if not path.exists()]
            for path in new:
                write_whole(path, targets[path])
            made += bool(new)
    print(f"{made} new handout(s) in {handouts}; {len(students) - made} already there.")


def release(assignment: str, class_list: Path, folder: Path, as_zip: bool = False) -> None:
    """Data and handouts that exist are kept, so running it again serves only new students."""
    source, listed = _find_master(assignment), read_roster(class_list)
    # Both are tried first, so that a faulty master leaves no class half made.
    _checked_forms(source)
    draw_data(source, seeded("public", source.stem, "trial"))
    with opened_class(folder, may_be_new=True) as classroom:
        name, students = source.stem, enrol(classroom, listed)
        with suppress(ValueError):  # a class list need not be a Moodle worksheet
            keep_worksheet(Ledger(classroom, name).worksheet, class_list)
        _keep_master(source, classroom.master(name))
        _hand_out(classroom, name, students, as_zip)
        if source.parent != MASTERS and not try_master(classroom.master(name)):
            print(
                f"Before you send anything out, mend {classroom.master(name)}, delete "
                f"{classroom.root / 'handouts' / name}, and release again."
            )
    print(f"Keep the rest of {folder} private, and back it up: it holds the secret and the marks.")


def zipped(files: dict[str, bytes]) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
            mode = 0o100755 if data.startswith(b"#!") else 0o100644
            archive.getinfo(name).external_attr = mode << 16
    return content.getvalue()


def write_templates(folder: Path) -> None:
    """The public templates, with practice data. One that has been worked in is left alone."""
    for master in sorted(MASTERS.glob("*.ipynb")):
        target = folder / master.name
        if target.exists() and _worked_in(nbformat.read(target, as_version=4)):
            raise ValueError(f"{target} has been worked in. Move it elsewhere, and try again.")
        write_whole(target, nbformat.writes(student_form(marking_form(master))) + "\n")
        table, _ = draw_data(master, seeded("public", master.stem, "practice"))
        write_whole(folder / f"{master.stem}_data.csv", table)
        print(target)


def _worked_in(notebook: NotebookNode) -> bool:
    return any(
        "nbgrader" not in cell.metadata
        or cell.metadata.nbgrader.get("checksum") != compute_checksum(cell)
        for cell in notebook.cells
    )
