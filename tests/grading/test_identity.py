"""Whose a file is, from class lists and file names in each platform's format. All are made up."""

import itertools
import json
import random
import re
import shutil

import pytest

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from course_tools.grading.intake.identity import Identifier
from course_tools.grading.intake.inbox import Entry, receive
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.matching import sort_out
from course_tools.grading.records.classroom import Classroom
from course_tools.grading.records.masters import marking_form, student_form
from course_tools.grading.records.roster import Student, read_roster
from course_tools.grading.records.students import Directory, enrol
from tests.grading.classes import Class, cell_of, write_quiz


@pytest.mark.parametrize(
    ("text", "encoding", "students"),
    [
        (
            'Student,ID,SIS User ID,Quiz\n,,,Manual Posting\n"    Points Possible",,,10\n'
            '"Núñez, Zoë",0042,x9,\n"Student, Test",77,,\n',
            "utf-8-sig",
            {"0042": "Núñez, Zoë"},
        ),
        ("First name\tSurname\tID number\nZoë\tNúñez\t0042\n", "utf-16", {"0042": "Zoë Núñez"}),
        ("Statistics 510\n\nid;name\n0042;Zoë Núñez\n", "cp1252", {"0042": "Zoë Núñez"}),
        ("Student ID\n0042\n", "utf-8", {"0042": ""}),
        (
            "First name,Last name,ID number,Email address\nA,B,7,a@example.org\n"
            "C,O'D,,c.o'd@example.org\n",
            "utf-8",
            {"7": "A B", "c.o_d@example.org": "C O'D"},
        ),
        (
            "Last Name\tFirst Name\tUsername\tStudent ID\nB\tA\tab1\t7\nD\tC\tcd2\t\n",
            "utf-16",
            {"7": "A B", "cd2": "C D"},
        ),
        (
            "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#007,#ab,B,A,#\n",
            "utf-8",
            {"007": "A B"},
        ),
        (
            "Name,SID,Email,Role\nA B,7,a@example.org,Student\nT A,,t@example.org,TA\n",
            "utf-8",
            {"7": "A B"},
        ),
    ],
)
def test_class_lists(tmp_path, text, encoding, students):
    (tmp_path / "list.csv").write_text(text, encoding=encoding)
    assert {each.id: each.name for each in read_roster(tmp_path / "list.csv")} == students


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


def test_a_later_list_finds_the_same_student_under_another_case_or_id(tmp_path):
    classroom, email = Classroom(tmp_path), {"email": "c@example.org"}
    enrol(classroom, [Student("AB12", "A B"), Student("c@example.org", "C D", email)])
    later = enrol(classroom, [Student("ab12", "A B"), Student("99", "C D", email)])
    assert [student.id for student in later] == ["AB12", "c@example.org"]


STUDENTS = [
    Student("42", "Zoë Núñez"),
    Student("b1", "Wei Li", {"username": "wli"}),
    Student("b2", "Wei Li", {"username": "x_wli"}),
    Student("1003", "Ann Lee", {"canvas": "1003"}),
    Student("1", "Bo Ek", {"groups": "Red team"}),
    Student("5", "Cy Oz", {"groups": "Blue team, Red team"}),
]


@pytest.mark.parametrize(
    ("label", "issued_to", "owners"),
    [
        ("nunezzoe_42_9_hw1.ipynb", "", "42"),
        ("nezzo_7_9_hw1.ipynb", "", "42"),
        ("whoever_42_9_hw1.ipynb", "", ""),
        ("leeann_LATE_1003_9_hw1.ipynb", "42", "1003"),
        ("leeannabel_2004_9_hw1.ipynb", "1003", ""),
        ("leeann_2004_9_hw1.ipynb", "1003", ""),
        ("liwei_7_9_hw1.ipynb", "b2", ""),
        ("anon_Xy3_9_hw1.ipynb", "b2", "b2"),
        ("Zoe Nunez_3_assignsubmission_file_hw1.ipynb", "b1", "42"),
        ("Zoë Núñez Ruiz_3_assignsubmission_file/hw1.ipynb", "42", ""),
        ("Wei Li_3_assignsubmission_file/hw1.ipynb", "b1", ""),
        ("Participant_5_assignsubmission_file/hw1.ipynb", "b1", "b1"),
        ("Red team_42_assignsubmission_file/hw1.ipynb", "1", "1 5"),
        ("Group 1_5_assignsubmission_file/hw1.ipynb", "42", "42"),
        ("Homework 1_wli_attempt_2026-10-08-10-03-42_hw1.ipynb", "b2", "b1"),
        ("Homework 1_x_wli_attempt_2026-10-08-10-03-42_hw1.ipynb", "b1", "b2"),
        ("Homework 1_y_wli_attempt_2026-10-08-10-03-42_hw1.ipynb", "b1", ""),
        ("77-5 - Bo Ek - Oct 8, 2026 1003 PM - hw1.ipynb", "", "1"),
        ("77-5 - No One - Oct 8, 2026 1003 PM - hw1.ipynb", "1003", ""),
        ("leeann_1003_9_x_wli_attempt_2026-10-08-10-03-42_hw1.ipynb", "", "1003"),
        ("leeann_1003_9_attempt_2026-10-08-10-03-42.ipynb", "", "1003"),
        ("leeann_1003_9_Bo Ek_3_assignsubmission_file_hw1.ipynb", "", "1003"),
        ("77-5 - Bo Ek - Oct 8, 2026 1003 PM - a_wli_attempt_2026-10-08-10-03-42_a.ipynb", "", "1"),
        ("Bo Ek_3_assignsubmission_file/a_wli_attempt_2026-10-08-10-03-42_a.ipynb", "", "1"),
        ("Homework 1_wli_attempt_2026-10-08-10-03-42_Bo Ek_3_assignsubmission_.ipynb", "", "b1"),
        ("Homework 1 - Cy Oz.ipynb", "", "5"),
        ("Homework 1 - No One.ipynb", "", ""),
        ("5/hw1_2026_10_08.ipynb", "", "5"),
        ("5/hw1_10_18_final.ipynb", "5", "5"),
        ("leeann_01003_9_hw1.ipynb", "1003", ""),
        ("hw1_5.ipynb", "", ""),
        ("B1/hw1.ipynb", "", "b1"),
        ("hw1_b2.ipynb", "", "b2"),
        ("b2.ipynb", "b1", ""),
        ("final.ipynb", "b1", "b1"),
        ("hw1.ipynb", "", ""),
    ],
)
def test_whose_file_it_is(label, issued_to, owners):
    claim = Identifier(Directory(STUDENTS), "hw1", {}).claim(Entry(label), issued_to)
    assert [student.id for student in claim.owners] == owners.split()
    assert bool(claim.doubt) != bool(owners)


def test_a_blackboard_title_with_underscores_is_known_by_its_repeating():
    labels = [f"HW_One_{each}_attempt_2026-10-08-10-03-42_hw1.ipynb" for each in ("wli", "42")]
    claim = Identifier(Directory(STUDENTS), "hw1", {}, labels).claim(Entry(labels[0]), "")
    assert [student.id for student in claim.owners] == ["b1"]


@pytest.mark.parametrize(
    ("within", "issued_to", "owners"),
    [("b2.zip", "", ["b2"]), ("b2.zip", "b1", []), ("5.zip", "b1", ["b1"])],
)
def test_the_zip_that_a_notebook_came_in_alone(within, issued_to, owners):
    entry = Entry("hw1.ipynb", within=[within])
    claim = Identifier(Directory(STUDENTS), "hw1", {}).claim(entry, issued_to)
    assert [student.id for student in claim.owners] == owners


def test_a_gradescope_namesake_with_another_number_is_someone_else():
    identifier = Identifier(Directory([Student("1003", "Cy Ng")]), "hw1", {})
    assert not identifier.submitters([{"name": "Cy Ng", "sid": "7777"}]).owners
    assert identifier.submitters([{"name": "Cy Ng", "sid": ""}]).owners


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    write_quiz(folder := tmp_path_factory.mktemp("quiz"))
    return student_form(marking_form(folder / "quiz.ipynb"))


def written(handout, text, issued_to=""):
    notebook = handout | {"metadata": {"issued_to": issued_to}}
    work = cell_of(handout, "a_answer") | {"source": text}
    return json.dumps(
        notebook | {"cells": [work if c.id == work["id"] else c for c in handout.cells]}
    )


def sorted_out(folder, downloads, students, handout):
    for download in downloads:
        ledger = Ledger(Classroom(folder), "quiz")
        for entry, content in receive(download):
            ledger.add(entry, content)
        ledger.save()
    return sort_out(Ledger(Classroom(folder), "quiz"), students, handout, {})


@pytest.mark.parametrize(
    "labels",
    [
        ["leeann_1003_9_quiz.ipynb", "leeann_1003_8_quiz.ipynb"],
        ["leeann_1003_8_quiz.ipynb", "leeann_1003_9_blank.ipynb"],
        [
            "7-5 - Ann Lee - Oct 8, 2026 1003 PM - quiz.ipynb",
            "7-5 - Ann Lee - Oct 8, 2026 905 PM - quiz.ipynb",
        ],
    ],
)
def test_the_first_of_these_is_graded_though_its_zip_date_is_earlier(tmp_path, handout, labels):
    other = handout if "blank" in labels[1] else written(handout, "old")
    Class(tmp_path).download("1.zip", {labels[0]: written(handout, "new")})
    Class(tmp_path).download("2.zip", {labels[1]: other}, (2026, 11, 1, 0, 0, 0))
    found, _ = sorted_out(tmp_path, sorted(tmp_path.glob("*.zip")), STUDENTS, handout)
    assert found["1003"].entry.label == labels[0]


def test_gradescope_names_the_sender_whoever_the_handout_was_for(tmp_path, handout):
    record = "submission_5:\n  :submitters:\n  - :name: Wei Li\n    :sid: b2\n"
    record += "  :created_at: 2026-10-08 10:00:00.000000000 Z\n"
    files = {
        "e/submission_metadata.yml": record,
        "e/submission_5/q.ipynb": written(handout, "x", "b1"),
    }
    download = tmp_path / Class(tmp_path).download("1.zip", files)
    found, strays = sorted_out(tmp_path, [download], STUDENTS, handout)
    assert (list(found), strays) == (["b2"], []) and found["b2"].entry.time.startswith("2026-10-0")


FIRST, LAST = ["Ann", "Anna", "Annabel", "Wei", "Zoë"], ["Li", "Lin", "Lee", "O'Lee"]
PLATFORMS = {
    "canvas": lambda p, k: f"{p.sortable}_{p.account}_{k}_quiz.ipynb",
    "moodle": lambda p, k: f"{p.name}_{p.account}_assignsubmission_file/quiz {k}.ipynb",
    "blackboard": lambda p, k: f"Quiz 1_u{p.account}_attempt_2026-10-0{k}-10-03-02_quiz.ipynb",
    "brightspace": lambda p, k: f"{p.account}-2 - {p.name} - Oct {k}, 2026 100{k} PM - quiz.ipynb",
    "folders": lambda p, k: f"{p.id}/quiz_2026_10_0{k}.ipynb",
}


def people(rng, platform):
    """Ids that look like times and versions, names inside other names, and namesakes."""
    ids = rng.sample([*range(1, 9), *range(1001, 1009)], 8)
    for key, account in zip(map(str, ids), rng.sample(ids, 8), strict=True):
        first, last = rng.choice(FIRST), rng.choice(LAST)
        known = {"canvas": {"canvas": str(account)}, "blackboard": {"username": f"u{account}"}}
        person = Student(key, f"{first} {last}", known.get(platform, {}))
        person.account, person.sortable = account, f"{last}{first}".lower().replace("'", "")
        yield person


@pytest.mark.parametrize("platform", PLATFORMS)
@pytest.mark.parametrize("seed", range(12))
def test_no_mark_goes_astray_and_the_order_of_batches_is_nothing(tmp_path, handout, platform, seed):
    rng = random.Random(seed)
    everyone = list(people(rng, platform))
    listed, senders, batches = everyone[:6], {}, [{}, {}, {}]
    names = [student.name for student in listed]
    # Where a platform gives only a name, an unlisted namesake is beyond any program.
    unlisted = [p for p in everyone[6:] if p.name not in names and platform != "folders"]
    for person, k in itertools.product(listed + unlisted, (1, 2)):
        if rng.random() < 0.7:
            label, lender = PLATFORMS[platform](person, k), rng.choice([person, *listed])
            senders[label] = person, lender
            for batch in rng.sample(batches, rng.choice([1, 1, 2])):
                batch[label] = written(handout, label, lender.id)
    downloads = [
        tmp_path
        / Class(tmp_path).download(f"{k}.zip", files, (2026, 10, rng.randint(1, 3), 0, 0, 0))
        for k, files in enumerate(batches)
    ]
    orders = [downloads, downloads[::-1], [*rng.sample(downloads, 3), downloads[0]]]
    first, *others = (
        sorted_out(tmp_path / f"class{k}", order, listed, handout) for k, order in enumerate(orders)
    )
    assert others == [first, first]

    found, strays = first
    owners = {key.partition(":")[2]: id for id, sent in found.items() for key in sent.keys}
    assert {*owners, *(stray.label for stray in strays)} == set(senders)
    for label, (person, lender) in senders.items():
        assert owners.get(label, person.id) == person.id
        has_id = platform in ("canvas", "blackboard") or platform == "folders" and lender is person
        named = platform in ("moodle", "brightspace") and names.count(person.name) == 1
        assert (label in owners) == (person in listed and (has_id or named)), label


@pytest.mark.parametrize("seed", range(3))
def test_every_change_to_a_mark_is_reported_and_all_orders_end_alike(tmp_path, no_kernel, seed):
    rng = random.Random(seed)
    listed = list(people(rng, "canvas"))[:4]
    roster = "".join(f"{each.name},{each.account},S\n" for each in listed)
    group = Class.released(tmp_path / "released", f"Student,ID,Section\n{roster}")
    for k in range(1, 4):
        files = {
            PLATFORMS["canvas"](person, k): group.work(
                rng.choice(listed).account, **{q: rng.choice(["right", "wrong"]) for q in "ab"}
            )
            for person in rng.sample(listed, 3)
        }
        group.download(f"{k}.zip", files)
    ends, reported = [], 0
    for order in "123", "".join(rng.sample("123", 3)) + "1":
        run, before = Class(shutil.copytree(group.root, tmp_path / order)), {}
        for batch in order:
            printed, after = run.do("grade", "quiz", f"{batch}.zip"), run.totals()
            changes = {(key, old, after[key]) for key, old in before.items() if old != after[key]}
            said = set(re.findall(r"(\d+): total (\d+) to (\d+)", printed))
            assert said == {change for change in changes if change[1] != "missing"}
            before, reported = after, reported + len(said)
        ends.append(run.marks())
    assert ends[0] == ends[1] and reported
