"""From a master notebook to the forms that are graded and handed out, by nbgrader's own steps."""

import copy
import json
import re
import runpy
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import numpy as np
from nbformat import NotebookNode
from nbgrader import preprocessors as steps
from nbgrader.nbgraderformat import MetadataValidator
from nbgrader.utils import is_grade, is_solution, is_task

from course_tools.grading.records.names import assigned_in

CODE_STUB, TEXT_STUB = "...  # your code here", "*Your answer here.*"
# In the metadata of a marking form's cell: the names that it set while it had its solution.
SETS = "sets"
PACKAGES = (
    "The grader has Python's standard library, NumPy, pandas, SciPy, statsmodels, Matplotlib and "
    "`course_lib`, and installs nothing else."
)


class Question(NamedTuple):
    cell: str
    column: str
    points: float
    is_written: bool


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and is_grade(cell) and not is_solution(cell)


def is_question(cell: NotebookNode) -> bool:
    return is_grade(cell) or is_task(cell)


def failure_of(test: NotebookNode) -> str:
    """Why a test that has been run failed; or "" if it did not."""
    return "".join(output.get("evalue", "") for output in test.outputs)


def questions_of(marking: NotebookNode, name: str) -> list[Question]:
    questions = []
    for cell in filter(is_question, marking.cells):
        about = cell.metadata.nbgrader
        column = about.grade_id.removeprefix(f"{name}_")
        questions.append(Question(about.grade_id, column, about.points, not is_test(cell)))
    return questions


def read_master(master: Path) -> NotebookNode:
    """Cells without an id get one, by which they are known when they come back."""
    try:
        stored = json.loads(master.read_bytes())
        stored["nbformat_minor"] = max(stored["nbformat_minor"], 5)
        for place, cell in enumerate(stored["cells"]):
            cell.setdefault("id", f"{master.stem[:50]}-{place}")
        return nbformat.reads(json.dumps(stored), as_version=4)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"{master} cannot be read as a notebook: {error}") from None


def marking_form(master: Path) -> NotebookNode:
    """The master without its solutions, but with its hidden tests and rubrics."""
    notebook = read_master(master)
    if (language := notebook.metadata.get("kernelspec", {}).get("language", "python")) != "python":
        raise ValueError(f"{master} is written in {language}, and only Python can be graded.")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.metadata[SETS] = sorted(assigned_in(cell.source))
    try:
        MetadataValidator().validate_nb(notebook)
        for step in (
            steps.LockCells(),
            steps.ClearSolutions(code_stub={"python": CODE_STUB}, text_stub=TEXT_STUB),
            steps.ClearOutput(),
            steps.ComputeChecksums(),
        ):
            notebook, _ = step.preprocess(notebook, {})
    except (RuntimeError, ValueError, nbformat.ValidationError) as error:
        reason = str(error).partition("\n")[0]  # the rest is the whole schema
        raise ValueError(f"{master} is not a valid nbgrader master: {reason}") from None
    for cell in filter(is_test, notebook.cells):
        if re.search(r"^\s*#+ *(HASHED )?AUTOTEST", cell.source, re.MULTILINE):
            raise ValueError(
                f"Cell {cell.metadata.nbgrader.grade_id} of {master} uses AUTOTEST, which is not "
                "supported. Write its tests out, as 'nbgrader generate_assignment "
                "--source_with_tests' does."
            )
    return notebook


def student_form(marking: NotebookNode) -> NotebookNode:
    notebook = copy.deepcopy(marking)
    for cell in notebook.cells:
        cell.metadata.pop(SETS, None)
    try:
        for step in (
            steps.ClearHiddenTests(),
            steps.ClearMarkScheme(enforce_metadata=False),
            steps.ComputeChecksums(),
        ):
            notebook, _ = step.preprocess(notebook, {})
    except RuntimeError as error:
        raise ValueError(f"The master's hidden parts cannot be taken out: {error}") from None
    return notebook


def solved_form(master: Path) -> NotebookNode:
    """The handout as a student would return it who gave the master's own solutions."""
    solved = student_form(marking_form(master))
    for cell, original in zip(solved.cells, read_master(master).cells, strict=True):
        if is_solution(cell):
            cell.source = original.source
    return solved


def draw_data(master: Path, rng: np.random.Generator) -> tuple[str, dict[str, Any]]:
    """One student's CSV and true parameters, from `draw` in the Python file beside the master.

    Without that file, the CSV is empty and is not handed out.
    """
    script = master.with_suffix(".py")
    if not script.exists():
        return "", {}
    if not (draw := runpy.run_path(str(script)).get("draw")):
        raise ValueError(f"{script} must define draw(rng), which makes a student's data.")
    frame, truth = draw(rng)
    return frame.to_csv(lineterminator="\n"), truth
