"""What was written against, or stored by, each release still works.

Each folder here was made by the commit that it is named after, and is never regenerated.
`lectures.json` is the lectures' code with the worked solutions, and `names.json` the public names.
`class.zip` is a class of made-up students with all six assignments released, the first graded, and
one mark typed in. That of 76b3253 is in format 1. That of 154e592 is in format 2, and also has a
deadline, a late submission and an extension.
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
from nbformat.v4 import new_code_cell

from course_lib import widgets
from course_lib.cli import main
from tests.in_process import run_cells, shown_in_lectures

HERE = Path(__file__).parent
RELEASES = ["76b3253", "154e592"]


def frozen(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("release", "lecture"),
    [(release, lecture) for release in RELEASES for lecture in frozen(release, "lectures")],
)
def test_the_lectures_run_and_their_solutions_are_still_right(release, lecture, tmp_path):
    outputs = run_cells(frozen(release, "lectures")[lecture], tmp_path, shown_in_lectures())
    printed = "".join(output.printed for output in outputs)
    assert printed.count("✓ Correct") == printed.count("not answered yet")
    assert "✓ Correct" in printed or lecture.startswith("07")
    assert "✗" not in printed


@pytest.mark.parametrize("release", RELEASES)
def test_every_public_name_keeps_its_arguments(release):
    for path, released in frozen(release, "names")["arguments"].items():
        module, name = path.split(":")
        item = reduce(getattr, name.split("."), importlib.import_module(module))
        if released:
            now = list(inspect.signature(item).parameters)
            positional = [each for each in released.split() if not each.startswith("*")]
            assert now[: len(positional)] == positional, path
            assert set(released.replace("*", "").split()) <= set(now), path


@pytest.mark.parametrize("release", RELEASES)
def test_every_widget_keeps_its_controls(release):
    for name, controls in frozen(release, "names")["widgets"].items():
        assert set(controls.split()) <= set(getattr(getattr(widgets, name), "defaults", [])), name


def test_every_command_keeps_its_flags(capsys):
    for command, flags in frozen("154e592", "names")["commands"].items():
        with pytest.raises(SystemExit) as stopped:
            main([*command.split(), "--help"])
        assert stopped.value.code == 0, command
        assert set(flags.split()) <= set(capsys.readouterr().out.split()), command


@pytest.fixture
def classroom(release, tmp_path, monkeypatch):
    pytest.importorskip("nbgrader", reason="needs the instructor extra")
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(HERE / release / "class.zip") as archive:
        archive.extractall()
    Path("inbox").mkdir()
    return Path("class")


def marks(name):
    return pd.read_csv(f"class/marks/{name}.csv", index_col="id")


@pytest.mark.parametrize("release", RELEASES)
def test_the_class_opens_whole(classroom):
    stored = marks("hw1")
    assert stored.loc["s1", ["2d", "total"]].tolist() == [7, 87]
    kept = [*classroom.glob("data/**/*.*"), *classroom.glob("handouts/**/*.*")]
    kept += [*classroom.glob("received/**/*.ipynb"), *classroom.glob("inbox/**/*.ipynb")]
    before = [path.read_bytes() for path in kept]
    for folder in "marks", "feedback":
        shutil.rmtree(classroom / folder)
    assert main(["homework", "grade", "hw1"]) == 0
    pd.testing.assert_frame_equal(marks("hw1")[stored.columns], stored)
    page = (classroom / "feedback/s1/hw1/hw1.html").read_text(encoding="utf-8")
    assert "Say what the ACF shows too." in page
    assert [path.read_bytes() for path in kept] == before


@pytest.mark.parametrize("release", ["154e592"])
def test_a_deadline_and_an_extension_still_hold(classroom):
    """s2 was a day late, at 10 points a day. s3 was three days late, inside an extension."""
    assert main(["homework", "deadline", "hw1", "2026-10-07 17:00"]) == 0
    assert marks("hw1")["penalty"].to_dict() == {"s1": 10, "s2": 20, "s3": 0}


def solved(name):
    notebook = nbformat.read(f"class/handouts/{name}/s1/{name}.ipynb", 4)
    master = nbformat.read(f"class/source/{name}/{name}.ipynb", 4)
    solutions = {cell.id: cell.source for cell in master.cells}
    for cell in notebook.cells:
        if cell.metadata.nbgrader.solution:
            cell.source = solutions[cell.id]
    notebook.cells.append(new_code_cell("# so that it differs from a file already graded"))
    return notebook


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("name", [f"hw{number}" for number in range(1, 7)])
def test_its_handouts_still_earn_full_marks(classroom, name, capsys):
    nbformat.write(solved(name), "inbox/s1.ipynb")
    assert main(["homework", "grade", name, "inbox", "--received=2026-10-08 10:00"]) == 0
    assert "1 submission(s) to run" in capsys.readouterr().out
    assert marks(name).loc["s1", "automatic"] == 80


@pytest.mark.parametrize("release", RELEASES)
def test_its_hand_mark_stays_with_the_answer_that_it_was_given_for(classroom):
    graded = nbformat.read("class/autograded/s1/hw1/hw1.ipynb", 4)
    marked = next(cell.source for cell in graded.cells if cell.id == "hw1_2d")
    for hour, answer, status, written in (10, "Another.", "held", 0), (11, marked, "awaiting", 7):
        notebook = solved("hw1")
        next(cell for cell in notebook.cells if cell.id == "hw1_2d").source = answer
        nbformat.write(notebook, "s1.ipynb")
        assert (
            main(["homework", "grade", "hw1", "s1.ipynb", f"--received=2026-10-08 {hour}:00"]) == 0
        )
        row = marks("hw1").loc["s1"]
        assert row["status"].startswith(status) and row["written"] == written
    assert "Say what the ACF shows too." in Path("class/feedback/s1/hw1/hw1.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("release", ["154e592"])
def test_what_it_left_in_doubt_keeps_its_mark_and_is_held(classroom):
    notes = {
        "s1": "Marks given by hand were kept, but they were for an earlier submission.",
        "s3": "Cell hw1_1d ran for more than 30 seconds.",
    }
    for student, note in notes.items():
        path = classroom / "received" / "hw1" / student / "result.json"
        result = json.loads(path.read_bytes()) | {"run_notes": [note]}
        path.write_text(json.dumps(result), encoding="utf-8")
    totals = marks("hw1")["total"]
    assert main(["homework", "grade", "hw1"]) == 0
    assert marks("hw1")["total"].equals(totals)
    assert list(marks("hw1")["status"] == "held") == [True, False, True]
    assert main(["homework", "accept", "hw1", "s1", "s3"]) == 0
    assert "held" not in set(marks("hw1")["status"])


@pytest.mark.parametrize("release", ["154e592"])
def test_a_resubmission_that_it_graded_by_its_date_stays_graded(classroom, capsys):
    """s1's graded file is made the second of two, and only the first has a time."""
    path = classroom / "inbox/hw1/ledger.json"
    ledger = json.loads(path.read_bytes())
    s3, s1, _ = ledger["entries"]
    ledger["entries"].append(s1 | {"label": "s1/draft.ipynb", "digest": s3["digest"]})
    ledger["assigned"][f"{s3['digest']}:s1/draft.ipynb"] = "s1"
    s1["time"] = ""
    path.write_text(json.dumps(ledger), encoding="utf-8")
    assert main(["homework", "grade", "hw1"]) == 0
    assert "0 submission(s) to run" in capsys.readouterr().out
    assert marks("hw1").loc["s1", ["file", "total"]].tolist() == ["s1.ipynb", 87]


@pytest.mark.parametrize("release", ["154e592"])
def test_a_time_that_was_stated_then_can_be_undone(classroom):
    shutil.copy(classroom / "inbox/hw1/f33dd8e47c2e57b1.ipynb", "inbox/s2.ipynb")
    assert main(["homework", "grade", "hw1", "inbox", "--received=none"]) == 0
    assert marks("hw1").loc["s2", "penalty"] == 0


@pytest.mark.parametrize("release", RELEASES)
def test_a_given_cell_can_be_mended_under_its_handouts(classroom):
    notebook, master = solved("hw2"), classroom / "source/hw2/hw2.ipynb"
    for cell in notebook.cells:
        cell.metadata.clear()
    nbformat.write(notebook, "inbox/s1.ipynb")
    master.write_bytes(
        master.read_bytes().replace(b"import numpy as np", b"import math, numpy as np")
    )
    assert main(["homework", "grade", "hw2", "inbox"]) == 0
    graded = nbformat.read("class/autograded/s1/hw2/hw2.ipynb", 4)
    assert not any("import numpy as np" in cell.source for cell in graded.cells)
    assert marks("hw2").loc["s1", "automatic"] == 80
