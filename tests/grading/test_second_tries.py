"""Resubmissions and late work: hand marks, holds, times, and what then goes to the platform."""

import re
import shlex
import threading
import zipfile
from datetime import UTC, datetime, timedelta

import nbformat
import pytest

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from course_tools.grading.opening import opened_class
from course_tools.grading.steps.grade import grade
from tests.grading.classes import Class, read_csv

ROSTER = "Student,ID,Section\nAnn Lee,11,S\nBo Ek,12,S\nCy Oz,13,S\n"
ANN, BO = "leeann_11_5_quiz.ipynb", "ekbo_12_6_quiz.ipynb"


@pytest.fixture
def group(tmp_path, no_kernel):
    group = Class.released(tmp_path, ROSTER)
    group.do("deadline", "quiz", "2026-10-08", "--penalty=10")
    return group


def standing(group, student):
    row = group.marks()[student]
    return row["status"], row["total"]


def on_canvas(group):
    return dict(line.split(",")[1::4] for line in group.exported("canvas")[2:])


def follow(group, printed, advice):
    """Run the command that the console gave."""
    return group.do(*shlex.split(re.search(f"{advice}: homework (.*)", printed)[1]))


def test_new_work_under_an_old_hand_mark_is_held_and_the_old_mark_is_not_lost(group):
    weak = group.work("11", b="wrong", c="Weak.")
    group.grade({ANN: weak})
    group.mark("11", "b", 20)
    group.mark("11", "c", 2)
    assert on_canvas(group) == {"11": "52"}

    printed = group.grade({"leeann_11_8_quiz.ipynb": group.work("11", c="Good.")})
    assert "11: total 52 to 80" in printed and "b was given 20 by hand" in printed
    assert standing(group, "11") == ("held", "80") and on_canvas(group) == {}
    follow(group, printed, "let the mark stand")
    assert standing(group, "11") == ("awaiting written marks", "80")
    group.mark("11", "c", 19)
    assert on_canvas(group) == {"11": "99"}

    group.do("assign", "quiz", "leeann_11_8_quiz.ipynb", "13")
    assert standing(group, "11") == ("graded", "52") and standing(group, "13") == ("graded", "99")
    group.do("assign", "quiz", "leeann_11_8_quiz.ipynb", "11")
    assert standing(group, "11") == ("graded", "99")


def test_a_hand_mark_follows_its_answer_into_a_resubmission_and_through_a_mend(group):
    group.grade({ANN: group.work("11", a="wrong", b="wrong", c="Same.")})
    group.mark("11", "a", 5)
    group.mark("11", "c", 12)
    group.grade({"leeann_11_8_quiz.ipynb": group.work("11", a="wrong", c="Same.")})
    assert standing(group, "11") == ("graded", "67")
    group.mend("Question a.", "Question a, reworded.")
    group.do("grade", "quiz")
    assert standing(group, "11") == ("graded", "67")


def test_a_hand_mark_follows_a_reassigned_notebook_that_came_with_another_file(group):
    group.grade({ANN: group.work("11", c="Good."), "leeann_11_6_plot.png": "a picture"})
    group.mark("11", "c", 17)
    group.do("assign", "quiz", ANN, "12")
    assert standing(group, "12") == ("graded", "97")


def test_a_marking_page_left_open_cannot_mark_the_new_answer(group):
    group.grade({ANN: group.work("11", c="Weak.")})
    before = [group.in_gradebook("SELECT id FROM grade", "11", each) for each in "ac"]
    group.grade({"leeann_11_8_quiz.ipynb": group.work("11", c="Good.")})
    after = [group.in_gradebook("SELECT id FROM grade", "11", each) for each in "ac"]
    assert after[0] == before[0] and after[1] != before[1]


@pytest.mark.parametrize("step", ["HandMarks.adopt", "SaveAutoGrades.preprocess"])
def test_an_interruption_loses_no_hand_mark(group, monkeypatch, step):
    group.grade({ANN: group.work("11", c="Weak.")})
    group.mark("11", "c", 2)
    with monkeypatch.context() as patch:
        patch.setattr(f"course_tools.grading.steps.batch.{step}", lambda *_: 1 / 0)
        group.grade({"leeann_11_8_quiz.ipynb": group.work("11", c="Good.")})
    group.do("assign", "quiz", "leeann_11_8_quiz.ipynb", "13")
    assert standing(group, "11") == ("graded", "82")


def test_a_hand_mark_above_a_questions_new_points_is_held(group):
    group.grade({ANN: group.work("11", c="Good.")})
    group.mark("11", "c", 18)
    group.mend('"points": 20', '"points": 10')
    assert "c has 18 by hand, but is worth 10" in group.do("grade", "quiz")
    assert on_canvas(group) == {}
    group.mark("11", "c", 9)
    assert on_canvas(group) == {"11": "89"}


def test_more_time_for_one_student_is_theirs_alone(group):
    printed = group.grade({ANN: group.work("11", b="slow"), BO: group.work("12", b="slow")})
    assert on_canvas(group) == {}
    assert "1 submission(s) to run" in follow(group, printed, "more time")
    assert on_canvas(group) == {"11": "80"}
    group.grade({"13.ipynb": group.work("13", b="slow")}, "--timeout=90")
    assert on_canvas(group) == {"11": "80", "13": "80"}
    group.do("accept", "quiz", "12")
    assert on_canvas(group)["12"] == "30"
    group.do("accept", "quiz", "12", "--undo")
    assert "12" not in on_canvas(group)
    assert "3 submission(s) to run" in group.do("grade", "quiz", "--again")


def test_the_consoles_commands_name_a_folder_that_is_not_the_usual_one(group):
    group.folder = group.folder.rename(group.root / "my class")
    printed = group.grade({ANN: group.work("11", b="slow")}, "--folder=my class")
    follow(group, printed, "let the mark stand")
    assert standing(group, "11") == ("graded", "30")


@pytest.mark.parametrize(
    "labels", [[ANN, "ekbo_LATE_12_6_quiz.ipynb"], ["11/quiz.ipynb", "12/quiz.ipynb"]]
)
def test_a_downloads_time_is_for_its_new_files_and_can_be_corrected_or_undone(group, labels):
    files = dict(zip(labels, map(group.work, ["11", "12"]), strict=True))
    group.grade({labels[0]: files[labels[0]]})
    group.grade(files)
    before = group.totals()
    assert "holds for 1 file(s)" in group.grade(files, "--received=2026-10-11")
    assert group.totals() == before | {"11": "80", "12": "50"}
    group.grade(files, "--received=2026-10-12")
    assert group.totals() == before | {"12": "40"}
    group.grade(files, "--received=none")
    assert group.totals() == before


@pytest.mark.parametrize("again", ["in", "in/11.ipynb"])
def test_a_folders_time_can_be_undone_after_it_has_grown(group, again):
    (group.root / "in").mkdir()
    for student, options in ("11", ["--received=2026-10-11"]), ("12", []):
        nbformat.write(group.work(student), group.root / "in" / f"{student}.ipynb")
        group.do("grade", "quiz", "in", *options)
    assert group.totals()["11"] == "50"
    group.do("grade", "quiz", again, "--received=none")
    assert group.totals()["11"] == "80"


def test_a_file_that_is_passed_over_is_named_on_the_console(group):
    for day, answer in (1, "right"), (2, "wrong"), (3, "right"):
        files = {"11.ipynb": group.work("11", b=answer)}
        printed = group.do(
            "grade", "quiz", group.download("in.zip", files, (2026, 10, day, 0, 0, 0))
        )
        assert ("is graded instead" in printed) == (day == 3)


def test_late_on_canvas_with_an_extension_is_held_unless_it_extends_nothing(group):
    group.grade({"leeann_LATE_11_5_quiz.ipynb": group.work("11")})
    group.do("deadline", "quiz", "2026-10-01", "--student=11")
    assert standing(group, "11") == ("graded", "70")
    group.do("deadline", "quiz", "20261010", "--student=11")
    assert standing(group, "11") == ("held", "80")
    group.grade_alone("11.ipynb", group.work("11"), "--received=2026-10-10 20:00")
    assert standing(group, "11") == ("graded", "80")


def test_a_lost_notebook_is_run_again_and_a_lost_gradebook_is_named(group):
    group.grade({ANN: group.work("11")})
    (group.folder / "autograded/11/quiz/quiz.ipynb").unlink()
    assert "1 submission(s) to run" in group.do("grade", "quiz")
    (group.folder / "gradebook.db").unlink()
    assert "gradebook.db is missing" in group.do("grade", "quiz", fails=True)


def test_what_canvas_calls_on_time_stays_so_in_a_first_download(group):
    files = {ANN: group.work("11"), "ekbo_LATE_12_6_quiz.ipynb": group.work("12")}
    group.grade(files, "--received=2026-10-11")
    assert [group.totals()[key] for key in ("11", "12")] == ["80", "50"]


def test_one_files_time_outranks_the_platforms_under_any_name_until_it_is_undone(group):
    work = group.work("11")
    group.grade_alone("Quiz_11_attempt_2026-10-10-09-00-00_quiz.ipynb", work)
    assert group.totals()["11"] == "60"
    group.grade_alone("11.ipynb", work, "--received=2026-10-08")
    assert group.totals()["11"] == "80"
    group.do("grade", "quiz", "11.ipynb", "--received=none")
    assert group.totals()["11"] == "60"
    assert "needs the file" in group.do("grade", "quiz", "--received=2026-10-08", fails=True)


@pytest.mark.parametrize("zip_first", [True, False])
def test_a_stated_time_outranks_a_files_date(group, zip_first):
    group.download("all.zip", {"11/quiz.ipynb": group.work("11", b="")}, (2026, 10, 20, 0, 0, 0))
    if zip_first:
        group.do("grade", "quiz", "all.zip")
    group.grade_alone("11.ipynb", group.work("11"), "--received=2026-10-07")
    group.do("grade", "quiz", "all.zip")
    # A file with no time that comes afterwards may well be a second try.
    assert standing(group, "11") == ("graded" if zip_first else "held", "80")


def test_an_extension_never_shortens_a_deadline(group):
    group.grade_alone("11.ipynb", group.work("11"), "--received=2026-10-14")
    group.do("deadline", "quiz", "2026-10-10", "--student=11")
    assert group.totals()["11"] == "40"
    for deadline in "2026-10-15", "none":
        group.do("deadline", "quiz", deadline)
        assert group.totals()["11"] == "80"


def test_one_students_penalty_is_their_own(group):
    group.grade({f"{key}.ipynb": group.work(key) for key in ("11", "12")}, "--received=2026-10-10")
    group.do("deadline", "quiz", "2026-10-08", "--student=11", "--penalty=0")
    assert [group.totals()[key] for key in ("11", "12")] == ["80", "60"]
    group.do("deadline", "quiz", "none", "--student=11")
    assert group.totals()["11"] == "60"


def test_a_second_command_waits_and_then_sees_what_the_first_did(group, capsys):
    group.download("late.zip", {BO: group.work("12")})
    second = threading.Thread(target=grade, args=["quiz", group.root / "late.zip", group.folder])
    with opened_class(group.folder):
        second.start()
        while "Waiting for another command" not in capsys.readouterr().out:
            assert second.is_alive()
            second.join(0.05)
        assert group.totals()["12"] == "missing"
    second.join()
    assert group.totals()["12"] == "80"


def test_the_term_table_has_another_assignments_latest_hand_mark(group):
    group.grade({ANN: group.work("11", c="Good.")})
    group.do("release", "hw1", "list.csv")
    group.mark("11", "c", 15)
    group.do("grade", "hw1")
    assert read_csv(group.folder / "term.csv")[0]["quiz"] == "95"
    group.mend("2 / 3]", "0.7]")
    group.do("grade", "hw1")
    row = read_csv(group.folder / "term.csv")[0]
    assert row["quiz"] == "" and "quiz: not yet run" in row["notes"]


def test_a_second_export_to_canvas_corrects_the_first_and_touches_nothing_else(group):
    group.grade({ANN: group.work("11"), BO: group.work("12"), "13.ipynb": group.work("13")})
    group.do("withdraw", "quiz", "13")  # never exported, and perhaps excused on Canvas
    group.exported("canvas", "--column=Quiz (7)")
    group.do("withdraw", "quiz", "11")
    group.grade({"ekbo_12_9_quiz.ipynb": group.work("12", b="slow")})
    printed = group.do("export", "quiz", "canvas")
    (_, row) = read_csv(group.folder / "exports/quiz-canvas.csv")
    assert (row["ID"], row["Quiz (7)"]) == ("11", "")
    assert "removes the mark exported earlier: 11" in printed and "until settled: 12" in printed
    # A second blank would erase whatever has been entered there since.
    assert on_canvas(group) == {}
    group.do("drop", "12")
    assert "remove it there: 11, 12" in group.do("export", "quiz", "canvas")
    assert not zipfile.ZipFile(group.folder / "exports/quiz-canvas-feedback.zip").namelist()


def test_moodle_takes_a_second_export_and_keeps_its_own_comments(group):
    """It skips a row if it holds a grade more than a minute newer than the row's time."""
    sheet = "Identifier,Full name,Grade,Last modified (grade),Feedback comments\n"
    sheet += "Participant 1,Ann Lee,,-,Old.\nParticipant 2,Bo Ek,55,-,\n"
    (group.root / "sheet.csv").write_text(sheet, encoding="utf-8")
    files = {
        "Ann Lee_1_assignsubmission_file/q.ipynb": group.work("11"),
        "13.ipynb": group.work("13"),
    }
    group.grade(files, "--worksheet=sheet.csv")
    first_import = datetime.now(UTC)
    assert "row in the worksheet: 13" in group.do("export", "quiz", "moodle")
    (row,) = read_csv(group.folder / "exports/quiz-moodle.csv")
    modified = datetime.strptime(row.pop("Last modified (grade)"), "%Y-%m-%d %H:%M:%S %z")
    assert first_import < modified + timedelta(minutes=1)
    assert row == {"Identifier": "Participant 1", "Full name": "Ann Lee", "Grade": "80"}


def test_blackboard_is_told_to_have_its_column_named(group):
    assert "worth no points" in group.do("export", "quiz", "blackboard")
    group.exported("blackboard", "--column=Quiz [Total Pts: 100 Score] |4711")
    assert "worth no points" not in group.do("export", "quiz", "blackboard")
