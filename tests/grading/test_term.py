"""The rest of a term: batches, decisions, deadlines, exports, Gradescope and practice."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from course_lib.locations import MASTERS, NOTEBOOKS
from tests.grading.classes import Class, read_csv

ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section
"Lee, Ann",11,A1,alee,S
"Ek, Bo",12,A2,bek,S
"Oz, Cy",13,A3,coz,S
"""
ANN, BO, STRANGER = "leeann_11_5_quiz.ipynb", "ekbo_LATE_12_6_quiz.ipynb", "ozzy_99_7_quiz.ipynb"
WORKSHEET = """\
Identifier,Full name,Email address,Grade,Last modified (submission),Last modified (grade)
Participant 71,Wei Li,b@example.org,,"Friday, 9 October 2026, 9:05 AM",-
Participant 72,Wei Li,a@example.org,,"Thursday, 8 October 2026, 9:05 AM",-
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    group = Class.released(tmp_path_factory.mktemp("term"), ROSTER)
    group.grade({ANN: group.work("11"), BO: group.work("12", b=None), STRANGER: group.work("13")})
    return group


@pytest.fixture
def group(original, tmp_path):
    """A copy, in a folder whose name a URL would misread."""
    name = "my%20class" + "?x=1" * (sys.platform != "win32")
    yield Class(shutil.copytree(original.root, tmp_path / name))
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_late_batch_stands_when_the_first_is_graded_again(group):
    assert group.totals() == {"11": "80", "12": "30", "13": "missing", STRANGER: "unknown student"}
    nbformat.write(group.work("12"), group.root / "12.ipynb")
    assert "12: total 30 to 80, b 0 to 50, now from 12.ipynb" in group.do(
        "grade", "quiz", "12.ipynb"
    )
    after = group.marks()
    assert "changed" not in group.do("grade", "quiz", "download.zip")
    assert group.marks() == after and STRANGER in after
    assert "30 to 80" in (group.folder / "marks/quiz-changes.txt").read_text(encoding="utf-8")


def test_a_mended_test_regrades_from_the_stored_copies(group):
    (group.root / "download.zip").unlink()
    master = group.folder / "source/quiz/quiz.ipynb"
    master.write_bytes(master.read_bytes().replace(b"2 / 3]", b"0.7]"))
    printed = group.do("grade", "quiz")
    assert "2 submission(s) to run" in printed and "11: total 80 to 30" in printed


def test_assigning_withdrawing_and_dropping_are_reported_and_can_be_undone(group):
    before = group.totals()
    assert "was not received" in group.do("assign", "quiz", "nothing.ipynb", "13", fails=True)
    assert "not in this class" in group.do("assign", "quiz", STRANGER, "99", fails=True)
    assert "11: total 80 to none (withdrawn)" in group.do("withdraw", "quiz", "alee")
    assert "12: total 30 to none (dropped)" in group.do("drop", "Bo Ek")
    group.do("grade", "quiz", "download.zip")
    assert group.totals() == {"11": "withdrawn", "13": "missing", STRANGER: "unknown student"}
    assert "Total" not in group.page("11")
    assert "11: total none to 80" in group.do("withdraw", "quiz", "11", "--undo")
    assert "12: total none to 30" in group.do("drop", "12", "--undo")
    assert group.totals() == before
    group.do("assign", "quiz", STRANGER, "13")
    assert group.totals() == {"11": "80", "12": "30", "13": "80"}
    assert "11: total 80 to none (missing)" in group.do("assign", "quiz", ANN, "12")


def test_a_withdrawn_notebook_stays_so_under_another_name(group):
    group.do("withdraw", "quiz", "11")
    group.grade({"leeann_11_5_renamed.ipynb": group.work("11")})
    assert group.totals()["11"] == "withdrawn"


def test_files_of_one_name_are_assigned_one_at_a_time(group):
    group.grade({"quiz.ipynb": group.work("11", c="Mine.")})
    group.do("grade", "quiz", group.download("13.zip", {"quiz.ipynb": group.work("12", a=None)}))
    message = group.do("assign", "quiz", "quiz.ipynb", "13", fails=True)
    first, _ = re.findall(r"quiz\.ipynb#\w+", message)
    assert group.do("assign", "quiz", first, "13").count("is now 13's") == 1


def test_the_time_of_one_file_can_be_corrected(group):
    group.do("deadline", "quiz", "2026-10-08", "--penalty=10")
    nbformat.write(group.work("13"), group.root / "13.ipynb")
    group.do("grade", "quiz", "13.ipynb", "--received=2026-10-01")
    assert "13: total 80 to 60" in group.do("grade", "quiz", "13.ipynb", "--received=2026-10-10")


@pytest.mark.parametrize("order", ["12", "21", "121"])
def test_each_moodle_attempt_keeps_the_time_in_its_own_worksheet(tmp_path, order):
    group = Class.released(tmp_path, "id,name,email\nb,Wei Li,b@example.org")
    group.do("deadline", "quiz", "2026-10-09", "--penalty=10")
    attempts = {"1": (group.work("b", b="wrong", c="More."), 9), "2": (group.work("b"), 10)}
    for notebook, day in map(attempts.get, order):
        sheet = WORKSHEET.replace("9 October", f"{day} October")
        (tmp_path / "sheet.csv").write_text(sheet, encoding="utf-8")
        files = {"Wei Li_71_assignsubmission_file/quiz.ipynb": notebook}
        group.grade(files, "--worksheet=sheet.csv")
    assert group.totals() == {"b": "70"}


def test_deadlines_penalties_and_extensions(group):
    assert "not a time" in group.do("deadline", "quiz", "Friday", fails=True)
    group.do("deadline", "quiz", "2026-10-08", "--penalty=10")
    group.grade({"13.ipynb": group.work("13")}, "--received=2026-10-10 00:01")
    assert [group.totals()[key] for key in ("11", "12", "13")] == ["80", "20", "60"]
    assert "late penalty of 20" in group.page("13")
    assert "13: total 60 to 70" in group.do("deadline", "quiz", "2026-10-09", "--student=13")
    group.do("deadline", "quiz", "none")
    assert group.totals()["12"] == "30"


def test_the_term_table_and_the_page_of_questions(group):
    group.do("release", "hw1", "list.csv")
    Class(group.root, "hw1").grade({"12.ipynb": nbformat.read(MASTERS / "hw1.ipynb", 4)})
    table = [
        [row[key] for key in ("hw1", "quiz", "total")]
        for row in read_csv(group.folder / "term.csv")
    ]
    assert table == [["", "80", "80"], ["80", "30", "110"], ["", "", "0"]]
    page = (group.folder / "marks/quiz.html").read_text(encoding="utf-8")
    assert "<td>b</td><td>50</td><td>2</td><td>25.0</td><td>50%</td><td>50%</td>" in page
    assert "Lee" not in page


def test_a_marks_file_that_is_open_in_excel(group, monkeypatch):
    replace = Path.replace

    def locked(path, target):
        if Path(target).name == "quiz.csv":
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert "open in Excel" in group.do("withdraw", "quiz", "11", fails=True)
    assert "11: total 80 to none" in group.do("grade", "quiz")


@pytest.mark.parametrize("step", ["steps.batch.run", "returning.feedback.Feedback.page"])
def test_one_failure_does_not_stop_the_others(group, monkeypatch, step):
    def fail(*_, **__):
        raise RecursionError("too deep")

    with monkeypatch.context() as patch:
        patch.setattr(f"course_tools.grading.{step}", fail)
        group.grade({"13.ipynb": group.work("13")})
    assert group.totals()["11"] == "80" and "Total: 80" in group.page("11")
    assert group.totals()["13"] == ("not gradable" if step == "steps.batch.run" else "80")
    group.do("grade", "quiz")
    assert group.totals()["13"] == "80"


def test_marks_go_back_in_each_platforms_format(group):
    assert group.exported("canvas", "--column=Quiz (7)") == [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7)",
        "    Points Possible,,,,,100",
        '"Lee, Ann",11,A1,alee,S,80',
        '"Ek, Bo",12,A2,bek,S,30',
    ]
    with zipfile.ZipFile(group.folder / "exports/quiz-canvas-feedback.zip") as archive:
        assert archive.read("leeann_11_5_quiz-feedback.html").decode() == group.page("11")
        assert archive.namelist()[1:] == ["ekbo_LATE_12_6_quiz-feedback.html"]
    assert group.exported("blackboard") == ["Username,quiz", "alee,80", "bek,30"]
    assert group.exported("brightspace")[:2] == [
        "Username,quiz Points Grade,End-of-Line Indicator",
        "#alee,80,#",
    ]
    assert "--worksheet" in group.do("export", "quiz", "moodle", fails=True)


def test_moodles_worksheet_settles_namesakes_and_takes_the_marks_back(tmp_path):
    group = Class.released(
        tmp_path, "id,name,email\na,Wei Li,a@example.org\nb,Wei Li,b@example.org"
    )
    label = "Wei Li_{}_assignsubmission_file/quiz.ipynb".format
    group.grade({label(71): group.work("a", b=None), label(72): group.work("a")})
    assert set(group.totals().values()) == {"missing", "conflict"}
    (tmp_path / "sheet.csv").write_text(WORKSHEET, encoding="utf-8-sig")
    group.do("grade", "quiz", "--worksheet=sheet.csv")
    group.do("deadline", "quiz", "2026-10-08", "--penalty=5")
    assert group.totals() == {"a": "80", "b": "25"}
    group.exported("moodle")
    rows = read_csv(group.folder / "exports/quiz-moodle.csv")
    assert {row["Identifier"]: row["Grade"] for row in rows} == {
        "Participant 71": "25",
        "Participant 72": "80",
    }
    with zipfile.ZipFile(group.folder / "exports/quiz-moodle-feedback.zip") as archive:
        assert archive.read(
            "Wei Li_71_assignsubmission_file_/quiz-feedback.html"
        ).decode() == group.page("b")


@pytest.mark.skipif(sys.platform == "win32", reason="Gradescope's scripts are for Linux")
def test_the_autograder_in_gradescopes_layout(group, monkeypatch):
    group.do("gradescope", "quiz")
    root, secret = (
        group.root / "autograder",
        json.loads((group.folder / "class.json").read_bytes())["secret"],
    )
    with zipfile.ZipFile(group.folder / "exports/quiz-gradescope.zip") as archive:
        archive.extractall(root / "source")
        assert not any(secret.encode() in archive.read(name) for name in archive.namelist())
        assert archive.getinfo("setup.sh").external_attr >> 16 & 0o111
    subprocess.run(["bash", "-n", root / "source/setup.sh"], check=True)
    shutil.copy(root / "source/run_autograder", root)
    (root / "venv").symlink_to(sys.prefix)  # in place of what setup.sh installs
    (root / "submission").mkdir()
    mean = Class(group.root).folder / "data/quiz/11/quiz_data.csv"
    typed = sum(float(row["y"]) for row in read_csv(mean)) / 9
    nbformat.write(group.work("11", a=f"mean = {typed}"), root / "submission/mine.ipynb")
    shutil.rmtree(group.folder)

    def results(sid):
        users = {"users": [{"name": "Any One", "sid": sid, "email": "x@example.org"}]}
        (root / "submission_metadata.json").write_text(json.dumps(users), encoding="utf-8")
        subprocess.run(["bash", root / "run_autograder"], check=True)
        return json.loads((root / "results/results.json").read_bytes())

    assert [(t["score"], t["max_score"]) for t in results("A1")["tests"]] == [(30, 30), (50, 50)]
    assert [test["score"] for test in results("A2")["tests"]] == [0, 50]  # Ann's mean is not Bo's
    assert "not on the class list" in results("A9")["output"]


def test_someone_studying_alone_marks_their_own_practice(tmp_path):
    notebook = nbformat.read(NOTEBOOKS / "homework/hw1.ipynb", 4)
    master = {cell.id: cell.source for cell in nbformat.read(MASTERS / "hw1.ipynb", 4).cells}
    for cell in notebook.cells:
        if cell.metadata.nbgrader.solution and cell.id != "hw1_1d_answer":
            cell.source = master[cell.id]
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    before = (tmp_path / "mine.ipynb").read_bytes()
    assert "72 of 80 automatic points.\nLook again at 1d." in Class(tmp_path).do(
        "practice", "mine.ipynb"
    )
    assert "Rubric" in (tmp_path / "mine-feedback.html").read_text(encoding="utf-8")
    assert (tmp_path / "mine.ipynb").read_bytes() == before and len([*tmp_path.iterdir()]) == 2
    lecture = str(NOTEBOOKS / "contents.ipynb")
    assert "not one of the course's homework" in Class(tmp_path).do("practice", lecture, fails=True)
