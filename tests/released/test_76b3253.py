"""What was written against, or stored by, release 76b3253 still works.

The folder of that name was made by that commit and is never regenerated. `lectures.json` is the
lectures' code with the worked solutions, `names.json` the public names, and `class.zip` a class of
made-up students in format 1: all six assignments released, the first graded, one mark typed in.
"""

import importlib
import inspect
import json
import shutil
import zipfile
from functools import reduce
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from course_lib import widgets
from course_lib.cli import main
from course_lib.publishing.refresh import execute

FROZEN = Path(__file__).with_name("76b3253")
LECTURES = json.loads((FROZEN / "lectures.json").read_text(encoding="utf-8"))
NAMES = json.loads((FROZEN / "names.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("lecture", LECTURES)
def test_the_lectures_run_and_their_solutions_are_still_right(lecture, tmp_path):
    notebook = new_notebook(cells=[new_code_cell(source) for source in LECTURES[lecture]])
    execute(notebook, tmp_path)
    printed = "".join(output.get("text", "") for cell in notebook.cells for output in cell.outputs)
    assert printed.count("✓ Correct") == printed.count("not answered yet")
    assert "✓ Correct" in printed or lecture.startswith("07")
    assert "✗" not in printed


def test_every_public_name_keeps_its_arguments():
    for path, released in NAMES["arguments"].items():
        module, name = path.split(":")
        item = reduce(getattr, name.split("."), importlib.import_module(module))
        if released:
            now = list(inspect.signature(item).parameters)
            positional = [each for each in released.split() if not each.startswith("*")]
            assert now[: len(positional)] == positional, path
            assert set(released.replace("*", "").split()) <= set(now), path


def test_every_widget_keeps_its_controls():
    for name, controls in NAMES["widgets"].items():
        assert set(controls.split()) <= set(getattr(getattr(widgets, name), "defaults", [])), name


@pytest.fixture
def classroom(tmp_path, monkeypatch):
    pytest.importorskip("nbgrader", reason="needs the instructor extra")
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(FROZEN / "class.zip") as archive:
        archive.extractall()
    Path("inbox").mkdir()
    return Path("class")


def marks(name):
    return pd.read_csv(f"class/marks/{name}.csv", index_col="id")


def test_the_class_opens_whole(classroom):
    stored = marks("hw1")
    assert stored.loc["s1", ["2d", "total"]].tolist() == [7, 87]
    kept = [*classroom.glob("data/**/*.*"), *classroom.glob("handouts/**/*.*")]
    kept += classroom.glob("received/**/*.ipynb")
    before = [path.read_bytes() for path in kept]
    for folder in "marks", "feedback":
        shutil.rmtree(classroom / folder)
    assert main(["homework", "grade", "hw1"]) == 0
    pd.testing.assert_frame_equal(marks("hw1")[stored.columns], stored)
    page = (classroom / "feedback/s1/hw1/hw1.html").read_text(encoding="utf-8")
    assert "Say what the ACF shows too." in page
    assert [path.read_bytes() for path in kept] == before


def solved(name):
    notebook = nbformat.read(f"class/handouts/{name}/s1/{name}.ipynb", 4)
    master = nbformat.read(f"class/source/{name}/{name}.ipynb", 4)
    solutions = {cell.id: cell.source for cell in master.cells}
    for cell in notebook.cells:
        if cell.metadata.nbgrader.solution:
            cell.source = solutions[cell.id]
    return notebook


@pytest.mark.parametrize("name", [f"hw{number}" for number in range(1, 7)])
def test_its_handouts_still_earn_full_marks(classroom, name):
    nbformat.write(solved(name), "inbox/s1.ipynb")
    assert main(["homework", "grade", name, "inbox"]) == 0
    assert marks(name).loc["s1", "automatic"] == 80
    assert marks(name).loc["s1", "written"] == (7 if name == "hw1" else 0)
