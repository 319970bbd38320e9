"""An instructor's own master: nbgrader's examples, partial credit, and mends after release."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell

pytest.importorskip("nbgrader", reason="needs the instructor extra")

import nbgrader

from course_tools.grading.records.masters import PACKAGES
from tests.grading.classes import RIGHT, Class, cell_of, insert, write_quiz

EXAMPLES = Path(nbgrader.__file__).parent / "docs" / "source" / "user_guide" / "source"
needs_examples = pytest.mark.skipif(not EXAMPLES.is_dir(), reason="nbgrader's examples are absent")


def release(root, change, fails=False, roster="id\ns1\ns2\ns3\ns4"):
    write_quiz(root)
    master = nbformat.read(root / "quiz.ipynb", 4)
    change(master)
    nbformat.write(master, root / "quiz.ipynb")
    (root / "list.csv").write_text(roster, encoding="utf-8")
    return Class(root).do("release", "quiz.ipynb", "list.csv", fails=fails)


@needs_examples
def test_nbgraders_own_example_which_has_no_cell_ids_and_no_data(tmp_path):
    shutil.copytree(EXAMPLES / "ps1", tmp_path, dirs_exist_ok=True)
    (tmp_path / "list.csv").write_text("id\ns1\ns2\ns3", encoding="utf-8")
    group = Class(tmp_path, "problem1")
    assert "earn every automatic point" in group.do("release", "problem1.ipynb", "list.csv")
    handed = {path.name for path in group.folder.glob("handouts/problem1/s1/*")}
    assert handed == {"problem1.ipynb", "jupyter.png"}
    assert group.handout("s1").cells[0].source == PACKAGES
    master = (tmp_path / "problem1.ipynb").read_text(encoding="utf-8")
    own_sum = master.replace("sum(squares(n))", "n * (n + 1) * (2 * n + 1) // 6")
    group.grade({"s1.ipynb": master, "s2.ipynb": own_sum, "s3.ipynb": group.handout("s3")})
    assert [row["automatic"] for row in group.marks().values()] == ["3", "2.5", "0"]
    for student in "s1", "s3":
        graded = nbformat.read(group.folder / f"autograded/{student}/problem1/problem1.ipynb", 4)
        assert len(graded.cells) == len(json.loads(master)["cells"]) == 18
    assert "does not use squares" in group.page("s2") and "<math" in group.page("s2")


@needs_examples
def test_autotest_is_refused_before_anything_is_made(tmp_path):
    (tmp_path / "list.csv").write_text("id\ns1", encoding="utf-8")
    master = str(EXAMPLES / "ps1_autotest" / "problem1.ipynb")
    assert "AUTOTEST" in Class(tmp_path).do("release", master, "list.csv", fails=True)
    assert not (tmp_path / "class").exists()


def rename(cell, name):
    cell.metadata.nbgrader.grade_id = name


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda master: master.metadata.kernelspec.update(language="R"), "only Python"),
        (lambda master: master.update(cells=master.cells[:2]), "no graded cells"),
        (lambda master: rename(cell_of(master, "a"), "total"), "Rename cell 'total'"),
        (lambda master: rename(cell_of(master, "a"), "quiz_b"), "Duplicate"),
        (lambda m: cell_of(m, "given").update(source=cell_of(m, "a").source), "hidden"),
    ],
)
def test_release_says_why_a_master_cannot_work(tmp_path, change, message):
    assert message in release(tmp_path, change, fails=True)
    assert not (tmp_path / "class").exists()


def test_release_says_which_test_the_solutions_fail(tmp_path):
    printed = release(tmp_path, lambda master: cell_of(master, "b").update(source="assert 1 > 2"))
    assert "quiz_b earns 0 of 50. This check failed: assert 1 > 2" in printed
    assert "Before you send anything out" in printed


def test_a_test_that_ends_in_a_score_gives_it(tmp_path):
    def scored(master):
        cell_of(master, "a").source += "\nnp.float64(0);"  # the semicolon hides it
        cell_of(master, "b").source = "np.float64(50) * third(3)"

    release(tmp_path, scored)
    group, shares = Class(tmp_path), {"s1": 1, "s2": 0.25, "s3": 0, "s4": 2}
    group.grade({f"{s}.ipynb": group.work(s, b=f"third = lambda v: {shares[s]}") for s in shares})
    assert group.totals() == {"s1": "80", "s2": "42.5", "s3": "30", "s4": "30"}
    assert [row["status"] for row in group.marks().values()] == ["graded"] * 3 + ["held"]
    assert "12.5 of 50" in group.page("s2")


def before(name, line):
    """A change that puts a line at the top of one of the master's cells."""
    return lambda m: cell_of(m, name).update(source=f"{line}\n{cell_of(m, name).source}")


@pytest.mark.parametrize("cell", ["given", "b", "b_answer"])
def test_a_later_cell_of_the_master_does_not_answer_an_earlier_question(tmp_path, cell):
    later = new_code_cell(RIGHT["a"], id="quiz_later")
    in_given = cell == "given"
    release(
        tmp_path, lambda m: insert(m, "ask_b", later) if in_given else before(cell, RIGHT["a"])(m)
    )
    group = Class(tmp_path)
    files = {f"{s}.ipynb": group.work(s, a=None) for s in ("s1", "s2")}
    if cell != "b":  # they edit the given cell, or keep the line in their answer
        before("later" if in_given else cell, RIGHT["a"])(files["s2.ipynb"])
    group.grade(files)
    assert [group.totals()[s] for s in ("s1", "s2")] == ["50", "50"]


def test_given_code_runs_once_wherever_it_is_and_whatever_is_added(tmp_path):
    def counting(master):
        cell_of(master, "given").source += "\ncounter = iter(range(9))"
        insert(master, "given", new_code_cell("first = next(counter)", id="quiz_draw"))
        before("a_answer", "second = next(counter)")(master)
        before("a", "assert next(counter) == 2")(master)
        insert(master, "ask_b", new_code_cell("import numpy as np"))
        cell_of(master, "b").source = "assert np.isclose(third(3), 1) and (first, second) == (0, 1)"

    release(tmp_path, counting)
    group = Class(tmp_path)
    work = insert(group.work("s1", a=None), "a_answer", new_code_cell(RIGHT["a"]))
    for name in "draw", "a":
        before(name, "print('here')")(work)
    group.grade({"s1.ipynb": work})
    assert group.totals()["s1"] == "80"


def test_a_hand_mark_is_held_when_only_the_students_module_has_changed(tmp_path):
    group = Class.released(tmp_path, "id\ns1")
    files = {"s1/quiz.ipynb": group.work("s1", b="from mine import third")}
    for day, module in (1, "third = abs"), (2, RIGHT["b"]):
        download = group.download(
            "in.zip", files | {"s1/mine.py": module}, (2026, 10, day, 0, 0, 0)
        )
        group.do("grade", "quiz", download)
        if day == 1:
            group.mark("s1", "b", 10)
    assert (group.marks()["s1"]["status"], group.totals()["s1"]) == ("held", "80")


def test_one_table_for_the_whole_class_needs_no_generator(tmp_path):
    write_quiz(tmp_path)
    (tmp_path / "quiz.py").unlink()
    (tmp_path / "quiz_data.csv").write_text("t,y\n0,1\n1,4\n2,2\n3,7\n4,1\n", encoding="utf-8")
    (tmp_path / "list.csv").write_text("id\ns1", encoding="utf-8")
    assert "earn every" in Class(tmp_path).do("release", "quiz.ipynb", "list.csv")
    assert (tmp_path / "class/handouts/quiz/s1/quiz_data.csv").stat().st_size


def test_files_that_only_hidden_tests_name_are_not_handed_out(tmp_path):
    for name, text in ("shared.txt", "3"), ("key.py", "THIRD = 1"), ("notes.txt", ""):
        (tmp_path / name).write_text(text, encoding="utf-8")

    def with_files(master):
        cell_of(master, "given").source += "\nthree = int(open('shared.txt').read())"
        hidden = "import key\nassert third(three) == key.THIRD"
        cell_of(master, "b").source = f"### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"

    assert "earn every automatic point" in release(tmp_path, with_files)
    handed = {path.name for path in tmp_path.glob("class/handouts/quiz/s1/*")}
    assert handed == {"quiz.ipynb", "quiz_data.csv", "shared.txt"}


def test_a_mended_given_cell_reaches_the_copies_that_went_out(tmp_path):
    slip = "\ndata = 2 * data"
    release(
        tmp_path, lambda m: cell_of(m, "given").update(source=cell_of(m, "given").source + slip)
    )
    group = Class(tmp_path)
    files = {f"{student}.ipynb": group.work(student) for student in ("s1", "s2", "s3", "s4")}
    for cell in files["s2.ipynb"].cells:
        cell.metadata.clear()
    cell_of(files["s3.ipynb"], "given").source += "\nimport math"
    given = cell_of(files["s4.ipynb"], "given")
    given.source = given.source.replace("import pandas", "import math\nimport pandas")
    group.mend("data = 2 * data", "data = 1 * data")
    group.grade(files)
    assert group.totals() == {"s1": "80", "s2": "80", "s3": "80", "s4": "50"}
    assert [row["status"] for row in group.marks().values()] == ["graded"] * 3 + ["held"]


def test_a_missing_package_is_held_until_it_is_installed(tmp_path, monkeypatch):
    group = Class.released(tmp_path, "id\ns1\ns2")
    at_the_top = "from a_progress_bar import bar\nmean = bar(data['y'].mean())"
    inside = "def third(v):\n    import a_progress_bar\n    return v / 3"
    files = {"s1.ipynb": group.work("s1", a=at_the_top)}
    printed = group.grade(files | {"s2.ipynb": group.work("s2", b=inside)})
    assert printed.count("needs the package a_progress_bar") == 2
    assert "homework grade quiz --again s1" in printed and len(group.exported("canvas")) == 2
    (tmp_path / "a_progress_bar.py").write_text("bar = float", encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    group.do("grade", "quiz", "--again", "s1", "s2")
    assert [line[-3:] for line in group.exported("canvas")[2:]] == [",80", ",80"]


def test_the_limit_is_on_processor_time(tmp_path):
    """A cell that must wait, as on a busy machine, may take longer on the clock than the limit."""
    group = Class.released(tmp_path, "id\nwaits\nworks")
    loop = "def third(v):\n    while True: pass"
    waits = group.work("waits", a=f"import time\ntime.sleep(12)\n{RIGHT['a']}")
    corrected = insert(group.work("works", b=loop), "b", new_code_cell(RIGHT["b"]))
    group.grade({"waits.ipynb": waits, "works.ipynb": corrected}, "--timeout=10")
    assert group.totals() == {"waits": "80", "works": "80"}
    assert "quiz_b ran for more than 10 seconds" in group.marks()["works"]["notes"]
