import json
import zipfile
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from course_lib.cli import main
from course_lib.locations import COURSE, MASTERS, NOTEBOOKS
from course_lib.publishing.refresh import execute

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from course_lib.homework.matching import Directory
from course_lib.homework.release import write_templates
from course_lib.homework.roster import Student, read_roster

ASSIGNMENTS = [f"hw{number}" for number in range(1, 7)]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("templates")
    write_templates(folder)
    return folder


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_templates_match_their_masters_and_give_nothing_away(fresh, name):
    stored = NOTEBOOKS / "homework"
    template = nbformat.read(stored / f"{name}.ipynb", 4)
    assert template == nbformat.read(fresh / f"{name}.ipynb", 4), (
        "run: python run.py homework templates"
    )
    pd.testing.assert_frame_equal(
        *(pd.read_csv(each / f"{name}_data.csv") for each in (stored, fresh)), atol=0.002
    )
    text = json.dumps(template)
    assert not any(word in text for word in ("SOLUTION", "HIDDEN", "checks.require", "Rubric"))
    assert sum(cell.metadata.nbgrader.get("points", 0) for cell in template.cells) == 100


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_a_template_runs_as_it_is_and_passes_no_self_check(name):
    template = nbformat.read(NOTEBOOKS / "homework" / f"{name}.ipynb", 4)
    execute(template, NOTEBOOKS / "homework")
    replies = [cell.outputs[0].text for cell in template.cells if "checks.expect" in cell.source]
    assert len(replies) == 10 and not any("✓" in reply for reply in replies)


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_masters_earn_every_point_and_blanks_none(name, monkeypatch, tmp_path):
    from course_lib.homework.masters import marking_form

    monkeypatch.syspath_prepend(COURSE)
    from benchmarks.master_solutions import failures

    assert [failures(MASTERS / f"{name}.ipynb", student) for student in "abc"] == [[], [], []]
    blank = tmp_path / f"{name}.ipynb"
    nbformat.write(marking_form(MASTERS / blank.name), blank)
    blank.with_suffix(".py").write_bytes((MASTERS / f"{name}.py").read_bytes())
    assert len(failures(blank, "a")) == 10


def test_each_student_gets_private_data_and_a_second_release_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("list.csv").write_text("id,name\n007,A B\n008,C D\n", encoding="utf-8")
    for folder in "class", "other":
        assert main(["homework", "release", "hw2", "list.csv", "--zip", "--folder", folder]) == 0
    handouts = sorted(Path().glob("*/handouts/hw2/*.zip"))
    contents = [
        {name: zipfile.ZipFile(path).read(name) for name in zipfile.ZipFile(path).namelist()}
        for path in handouts
    ]
    assert [path.stem for path in handouts] == ["007", "008"] * 2
    assert len({files["hw2_data.csv"] for files in contents}) == 4
    assert set(contents[0]) == {"hw2.ipynb", "hw2_data.csv"}
    hidden = [
        json.loads(Path("class/class.json").read_bytes())["secret"],
        str(json.loads(Path("class/data/hw2/007/truth.json").read_bytes())["slope"]),
    ]
    assert not any(word.encode() in content for word in hidden for content in contents[0].values())

    handouts[0].write_bytes(b"kept")
    Path("list.csv").write_text("id,name\n007,A B\n009,E F\n", encoding="utf-8")
    assert main(["homework", "release", "hw2", "list.csv", "--zip"]) == 0
    assert handouts[0].read_bytes() == b"kept" and Path("class/handouts/hw2/009.zip").exists()


def test_a_template_that_has_been_worked_in_is_not_regenerated(fresh, tmp_path):
    notebook = nbformat.read(fresh / "hw1.ipynb", 4)
    notebook.cells[4].source = "my answer"
    nbformat.write(notebook, tmp_path / "hw1.ipynb")
    with pytest.raises(ValueError, match="worked in"):
        write_templates(tmp_path)


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [
        (
            'Student,ID,SIS User ID\n"    Points Possible",,\n"Núñez, Zoë",0042,x9\n',
            "utf-8-sig",
            "Núñez, Zoë",
        ),
        ("First name\tSurname\tID number\nZoë\tNúñez\t0042\n", "utf-16", "Zoë Núñez"),
        ("Statistics 510\n\nid;name\n0042;Zoë Núñez\n", "cp1252", "Zoë Núñez"),
        ("Student ID\n0042\n", "utf-8", ""),
    ],
)
def test_class_lists(tmp_path, text, encoding, name):
    (tmp_path / "list.csv").write_text(text, encoding=encoding)
    assert read_roster(tmp_path / "list.csv") == [("0042", name)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\nA", "no column of ids"),
        ("id,name\n../x,A", "Line 2"),
        ("id,name\nab,A\nAB,B", "repeats"),
        ("id,name\n", "no students"),
    ],
)
def test_bad_class_lists(tmp_path, text, message):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        read_roster(tmp_path / "list.csv")


@pytest.mark.parametrize(
    ("label", "issued_to", "owner"),
    [
        ("whoever_42_9_hw1.ipynb", "", "42"),
        ("liwei_1_9_hw1.ipynb", "b2", "b2"),
        ("liwei_1_9_hw1.ipynb", "42", None),
        ("nezzo_1_9_hw1.ipynb", "", "42"),
        ("Zoe Nunez_3_assignsubmission_file_hw1.ipynb", "b1", "42"),
        ("Zo Núñez Ruiz_3_assignsubmission_file/hw1.ipynb", "42", "42"),
        ("B1/hw1.ipynb", "", "b1"),
        ("hw1_b2.ipynb", "", "b2"),
        ("hw1.ipynb", "", None),
    ],
)
def test_whose_file_it_is(label, issued_to, owner):
    students = [Student("42", "Zoë Núñez"), Student("b1", "Wei Li"), Student("b2", "Wei Li")]
    found = Directory(students).owner(label, issued_to)
    assert (found and found.id) == owner
