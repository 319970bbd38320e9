"""Try an instructor's own master before it goes out, with its solutions as a student's answers."""

import tempfile
from pathlib import Path

from nbgrader.utils import determine_grade

from course_tools.grading.intake.ledger import GIGABYTES, TIMEOUT
from course_tools.grading.intake.placing import name_of
from course_tools.grading.records.classroom import seeded, write_whole
from course_tools.grading.records.companions import companions_of
from course_tools.grading.records.masters import (
    draw_data,
    failure_of,
    is_test,
    marking_form,
    solved_form,
    student_form,
)
from course_tools.grading.running.assembling import Assembly
from course_tools.grading.running.execution import run


def try_master(master: Path) -> bool:
    """Whether its own solutions pass every test. It says which they do not."""
    marking = marking_form(master)
    assembly = Assembly(marking, student_form(marking), solved_form(master), {})
    files = companions_of(master, (cell.source for cell in marking.cells))
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, f"{master.stem}_data.csv")
        write_whole(data, draw_data(master, seeded("public", master.stem, "trial"))[0])
        notes = run(assembly, data, files, TIMEOUT, GIGABYTES)
    faults = []
    for cell in filter(is_test, assembly.notebook.cells):
        score, points = determine_grade(cell)
        if score < points:
            faults.append(
                f"{name_of(cell)} earns {score:g} of {points:g}. {failure_of(cell)}".strip()
            )
    if faults:
        print("The master's own solutions do not earn full marks:", *faults, *notes, sep="\n  ")
    else:
        print("The master's own solutions earn every automatic point.")
    return not faults
