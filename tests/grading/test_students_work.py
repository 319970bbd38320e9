"""Notebooks as students really save them: nothing is lost, and no right answer fails."""

import base64
import copy
import io
import json
import sys

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from PIL import Image

pytest.importorskip("nbgrader", reason="needs the instructor extra")

import psutil

from tests.grading.classes import RIGHT, Class, cell_of, insert

WORDS = "The mean is what I found."
WINDOWS = r"C:\Users\me\Downloads\quiz_data (1).csv"
SLEEPER = "import time; time.sleep(600)  # left behind by a submission"


def png():
    Image.new("RGB", (40, 30), "red").save(content := io.BytesIO(), "png")
    return base64.b64encode(content.getvalue()).decode()


def pasted(notebook):
    cell_of(notebook, "c").source = "See: ![my plot](attachment:image (1).png)"
    cell_of(notebook, "c")["attachments"] = {"image (1).png": {"image/png": png()}}


def lost_picture(notebook):
    cell_of(notebook, "c").source = "![](attachment:gone.png)"


def imports_in_given(notebook):
    cell_of(notebook, "given").source = "import statistics\n" + cell_of(notebook, "given").source
    cell_of(notebook, "a_answer").source = "mean = statistics.fmean(data['y'])"


def own_path(notebook):
    given = cell_of(notebook, "given")
    given.source = given.source.replace('"quiz_data.csv"', f"r'{WINDOWS}'")


def copied_cells(notebook):
    """A new notebook, with none of the handout's ids or metadata."""
    kinds = {"code": new_code_cell, "markdown": new_markdown_cell}
    cell_of(notebook, "c").source = WORDS
    notebook.update(new_notebook(cells=[kinds[c.cell_type](c.source) for c in notebook.cells]))


def beside_the_stub(notebook):
    for name, answer in RIGHT.items():
        cell_of(notebook, f"{name}_answer").source = "...  # your code here"
        insert(notebook, "c" if name == "b" else "ask_a", new_code_cell(answer))


def below_the_test(notebook):
    """And the name is put to another use further on."""
    cell_of(notebook, "a_answer").source = "# see below\n..."
    insert(notebook, "a", new_code_cell(RIGHT["a"]))
    insert(notebook, "b", new_code_cell("mean = 0"))


def set_by_a_loop(notebook):
    cell_of(notebook, "a_answer").source = "for mean in [data['y'].mean()]:\n    break"
    insert(notebook, "b", new_code_cell("mean = 0"))


def import_in_test(notebook):
    cell_of(notebook, "b_answer").source = "def third(v):\n    return truediv(v, 3)"
    cell_of(notebook, "b").source = "from operator import truediv\n" + cell_of(notebook, "b").source


def copy_of(notebook, name, source):
    """As Jupyter pastes it: with its metadata, under a new id."""
    return copy.deepcopy(cell_of(notebook, name)) | {"id": "pasted", "source": source}


def copied_down(notebook):
    """The copy answers b, with a helper defined after a, and so cannot run beside its original."""
    cell_of(notebook, "b_answer").source = "...  # your code here"
    pasted = copy_of(notebook, "a_answer", "mean = None\nthird = make()")
    helper = new_code_cell("def make():\n    return lambda v: v / 3")
    insert(notebook, "ask_b", helper, pasted)


def copied_up(notebook):
    cell_of(notebook, "a_answer").source = "...  # your code here"
    insert(notebook, "ask_a", copy_of(notebook, "b_answer", RIGHT["a"]))


def corrected(name, wrong, after):
    def change(notebook):
        cell_of(notebook, f"{name}_answer").source = wrong
        insert(notebook, after, new_code_cell(RIGHT[name]))

    return change


def moved(notebook):
    """Question b comes first, since the answer to a uses it."""
    cell_of(notebook, "a_answer").source = "mean = third(3 * data['y'].mean())"
    notebook.cells[1:7] = notebook.cells[4:7] + notebook.cells[1:4]


def checks_on_top(notebook):
    notebook.cells.sort(key=lambda cell: cell.id not in ("quiz_a", "quiz_b"))


def given_deleted(notebook):
    notebook.cells.remove(cell_of(notebook, "given"))


def colab_upload(notebook):
    given = cell_of(notebook, "given")
    upload = "from google.colab import files\ndata = pd.read_csv(files.upload()[DATA_FILE]"
    given.source = given.source.replace("data = pd.read_csv(DATA_FILE", upload)


def answer_in_test(notebook):
    cell_of(notebook, "b_answer").source = ""
    cell_of(notebook, "b").source += "\n" + RIGHT["b"]


def code(after, *sources):
    return lambda notebook: insert(notebook, after, *map(new_code_cell, sources))


def answer(name, source):
    return lambda notebook: cell_of(notebook, f"{name}_answer").update(source=source)


CHANGES = {
    "pasted": pasted,
    "lost_picture": lost_picture,
    "markdown_below": lambda notebook: insert(notebook, "c", new_markdown_cell(WORDS)),
    "raw_below": lambda notebook: insert(notebook, "c", new_raw_cell(WORDS)),
    "comment_above": code("ask_c", f"# {WORDS}"),
    "in_the_question": lambda n: cell_of(n, "ask_c").update(source=f"Explain.\n\n{WORDS}"),
    "far_away": lambda notebook: insert(notebook, "given", new_markdown_cell(WORDS)),
    "imports_in_given": imports_in_given,
    "own_path": own_path,
    "path_added": code("given", f"DATA_FILE = r'{WINDOWS}'\ndata = pd.read_csv(DATA_FILE)"),
    "chdir": code("given", "import os\nos.chdir('..')\ndata = pd.read_csv('quiz_data.csv')"),
    "overwrites_data": code("a_answer", "(2 * data).to_csv('quiz_data.csv')"),
    "names": code("a_answer", "checks = cl = range = np = 3"),
    "rounded": answer("b", "def third(v):\n    return round(v / 3, 4)"),
    "boxed": answer("a", "mean = np.array([data['y'].mean()])"),
    "magic": answer("a", f"%matplotlib widget\nimport not_installed\n{RIGHT['a']}"),
    "copied_cells": copied_cells,
    "beside_the_stub": beside_the_stub,
    "below_the_test": below_the_test,
    "set_by_a_loop": set_by_a_loop,
    "import_in_test": import_in_test,
    "in_comments": answer("b", f"{RIGHT['b']}\n# {WORDS}\n# {WORDS}"),
    "loadtxt": answer(
        "a", f"mean = np.loadtxt(r'{WINDOWS}', delimiter=',', skiprows=1)[:, 1].mean()"
    ),
    "copied_down": copied_down,
    "copied_up": copied_up,
    "corrected_below": corrected("b", "def third(v):\n    return v / 2", "b"),
    "corrected_at_the_end": corrected("a", "mean = 0", "c"),
    "moved": moved,
    "tests_on_top": checks_on_top,
    "given_deleted": given_deleted,
    "colab_upload": colab_upload,
    "answer_in_test": answer_in_test,
    "restarts": code("given", "%pip install statsmodels\nexit()", "quit()"),
    "shuts_down": code("given", "get_ipython().kernel.do_shutdown(True)"),
    "exits": answer("a", f"import sys\nsys.exit()\n{RIGHT['a']}"),
    "interrupts": answer("a", f"{RIGHT['a']}\nraise KeyboardInterrupt"),
    "star": code("given", "from numpy import *\nthird = round"),
    "last_output": lambda n: (answer("a", "mean = _")(n), code("ask_a", "data['y'].mean()")(n)),
    "timed": answer("a", f"%%time\n{RIGHT['a']}"),
    "future": answer(
        "b", "from __future__ import annotations\ndef third(v: Any):\n    return v / 3"
    ),
    "awaits": answer("a", "import asyncio\nmean = await asyncio.sleep(0, data['y'].mean())"),
    "captured": code("given", "%%capture\n!pip install nowhere\nimport nowhere"),
    "helper": answer("b", "from my_tools import third"),
    "uv": code("given", "!uv pip install --no-index nothing"),
    "installs": code(
        "given",
        "%pip install --no-index nothing",
        "import sys\n!{sys.executable} -m pip install --no-index nothing",
    ),
    "memory": code("given", "hoard = np.empty(3 << 30, 'uint8')\nprint('got', 'it')"),
    "child": code(
        "given",
        "import os, subprocess, sys\n"
        f"subprocess.Popen([sys.executable, '-c', {SLEEPER!r}], start_new_session=True)\n"
        "os._exit(1)",
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    group = Class.released(tmp_path_factory.mktemp("work"), "\n".join(["id", *CHANGES]))
    files = {f"{student}.ipynb": group.work(student) for student in CHANGES}
    for change, notebook in zip(CHANGES.values(), files.values(), strict=True):
        change(notebook)
    files["helper/my_tools.py"], files["helper/more.py"] = "from more import third", RIGHT["b"]
    group.grade(files, "--memory=3")
    return group


@pytest.mark.parametrize("student", CHANGES)
def test_right_answers_earn_their_marks(graded, student):
    assert graded.marks()[student]["automatic"] == "80", graded.marks()[student]


@pytest.mark.parametrize(
    "student",
    ["markdown_below", "raw_below", "comment_above", "in_the_question", "far_away", "copied_cells"],
)
def test_a_written_answer_reaches_the_marker_wherever_it_was_put(graded, student):
    assert graded.marks()[student]["status"] == "awaiting written marks"
    assert WORDS in graded.page(student)


def test_pictures(graded):
    assert f'src="data:image/png;base64,{png()}"' in graded.page("pasted")
    assert "does not hold it" in graded.page("lost_picture")
    assert graded.marks()["pasted"]["c"] == graded.marks()["lost_picture"]["c"] == ""


def test_a_skipped_statement_is_noted(graded):
    assert (
        graded.marks()["magic"]["notes"]
        == "Cell quiz_a_answer needs the package not_installed, which is not installed."
    )


def test_nothing_is_held_where_no_mark_was_lost(graded):
    assert "held" not in {row["status"] for row in graded.marks().values()}


def test_an_answer_that_later_cells_changed_is_noted(graded):
    notes = {student: row["notes"] for student, row in graded.marks().items()}
    assert "answer to quiz_b: it scored 0, then 50" in notes["corrected_below"]
    assert "answer to quiz_a: it scored 30, then 0" in notes["set_by_a_loop"]
    assert notes["restarts"] == notes["shuts_down"] == notes["moved"] == ""


def test_a_file_sent_beside_a_notebook_is_kept(graded):
    kept = list(graded.folder.glob("inbox/quiz/other-files/*.py"))
    assert RIGHT["b"] in [path.read_text(encoding="utf-8") for path in kept]
    assert all(path.name in graded.marks()["helper"]["notes"] for path in kept)


def test_a_missing_package_is_noticed_under_capture(graded):
    assert "needs the package nowhere" in graded.marks()["captured"]["notes"]


def test_the_feedback_shows_an_answer_wherever_it_was_given(graded):
    from course_tools.grading.records.classroom import Classroom
    from course_tools.grading.records.masters import marking_form
    from course_tools.grading.returning.feedback import Feedback

    marking, row = marking_form(graded.root / "quiz.ipynb"), {"id": "corrected_at_the_end"}
    feedback = Feedback(Classroom(graded.folder), "quiz", marking, row)
    given = feedback._given(feedback.places["quiz_a"])
    assert [cell.source for cell in given] == ["mean = 0", RIGHT["a"]]


def test_an_answer_in_comments_is_left_for_the_marker(graded):
    assert graded.marks()["in_comments"]["c"] == "" and graded.marks()["names"]["c"] == "0"


def test_two_written_answers_in_one_cell_both_reach_the_marker():
    from course_lib.locations import MASTERS
    from course_tools.grading.records.masters import marking_form, student_form
    from course_tools.grading.running.assembling import Assembly

    marking = marking_form(MASTERS / "hw1.ipynb")
    submitted = student_form(marking)
    next(cell for cell in submitted.cells if cell.id == "hw1_3d").source = "2d: Yes. 3d: No."
    notes = Assembly(marking, student_form(marking), submitted, {}).notes
    assert notes == ["Cell hw1_2d is empty, but there is text elsewhere."]


def test_pip_is_not_the_graders(graded):
    assert "Nothing is installed while homework is graded" in graded.page("uv")
    assert "Nothing is installed while homework is graded" in graded.page("installs")
    assert "No matching distribution" not in graded.page("installs")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is known to enforce the cap")
def test_memory_is_capped(graded):
    assert "MemoryError" in graded.marks()["memory"]["notes"]


def test_no_process_outlives_its_submission(graded):
    assert "crashed the kernel" in graded.marks()["child"]["notes"]
    assert not [p for p in psutil.process_iter(["cmdline"]) if SLEEPER in (p.info["cmdline"] or [])]


@pytest.mark.parametrize(
    "damage",
    [
        {"source": None},
        {"source": ["a", 3, "\ud800"]},
        {"cell_type": "unheard of"},
        {"metadata": []},
        {"attachments": ["x"]},
        {"attachments": {"a": {"image/png": 5}}},
        {"attachments": {"a": {"image/svg+xml": "<svg onload=alert(1)>"}, "b": 3}},
        {"id": {}, "metadata": {"nbgrader": {"grade_id": ["x"]}}},
    ],
)
def test_any_damage_to_a_cell_still_gives_a_valid_notebook(graded, damage):
    import nbformat

    from course_tools.grading.records.masters import marking_form, student_form
    from course_tools.grading.running.assembling import Assembly

    marking = marking_form(graded.root / "quiz.ipynb")
    sound = json.loads(json.dumps(graded.work("names")))
    for place in range(len(sound["cells"])):
        submitted = copy.deepcopy(sound)
        submitted["cells"][place] |= damage
        notebook = Assembly(marking, student_form(marking), submitted, {}).notebook
        nbformat.validate(notebook)
        assert b"onload" not in nbformat.writes(notebook).encode()
