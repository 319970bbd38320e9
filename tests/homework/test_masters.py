"""What each master gives the feedback page: a message in words, and a section to read."""

import contextlib
import functools
import warnings

import nbformat
import pytest

from course_lib.locations import MASTERS, NOTEBOOKS
from course_tools.grading.returning.lessons import lessons_for
from tests.homework.wrong_answers import WRONG

ASSIGNMENTS = [f"hw{number}" for number in range(1, 7)]
CELLS = {
    cell.id: cell
    for name in ASSIGNMENTS
    for cell in nbformat.read(MASTERS / f"{name}.ipynb", 4).cells
}
GRADED = [name for name, cell in CELLS.items() if cell.metadata.nbgrader.grade]
AUTOMATIC = [name for name in GRADED if CELLS[name].cell_type == "code"]


def run(source, names):
    # The practice data are beside the templates.
    with contextlib.chdir(NOTEBOOKS / "homework"), warnings.catch_warnings(action="ignore"):
        exec(source, names)


@functools.cache
def solved(assignment):
    names = {}
    for name, cell in CELLS.items():
        if name.startswith(assignment) and cell.cell_type == "code" and name not in GRADED:
            run(cell.source.partition("plots.series")[0], names)
    return names


def message(question, answer):
    """What the hidden test says if this answer replaces the master's. Empty if it earns marks."""
    names = dict(solved(question[:3]))
    run(answer, names)
    try:
        run(CELLS[question].source.partition("### BEGIN HIDDEN TESTS")[2], names)
    except AssertionError as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("question", "answer", "words"), WRONG, ids=[f"{each[0]} {each[2]}" for each in WRONG]
)
def test_a_usual_mistake_is_named_in_three_sentences_at_most(question, answer, words):
    said = message(question, answer)
    assert words in said
    assert said.endswith(".") and said.count(". ") <= 2


def test_every_question_is_tried_with_a_wrong_answer():
    assert {question for question, _, _ in WRONG} == set(AUTOMATIC)


@pytest.mark.parametrize("question", AUTOMATIC)
def test_a_right_answer_is_not_corrected(question):
    assert message(question, "") == ""


@pytest.mark.parametrize(
    ("question", "answer", "words"),
    [
        ("hw1_1a", "def runs_z(e): ...", "runs_z(e) with 31 residuals, you gave None"),
        ("hw1_2a", "slope_se = ...", "For slope_se, you left `...`"),
        ("hw2_2b", "ar_order = ...", "marked with your ar_order from 2a"),
        ("hw2_2c", "ar_order = -1", "marked with your ar_order from 2a"),
        ("hw3_2b", "del order", "marked with your order from 2a"),
        ("hw3_2c", "order = 1, 0", "marked with your order from 2a"),
        ("hw4_2c", "span = None", "marked with your delay and span"),
        ("hw5_2c", "long_run_se = mine.gain_se", "For long_run_se, you gave a function"),
        ("hw6_2c", "orders = ...", "marked with your orders from 2a"),
    ],
)
def test_an_unfinished_answer_is_explained(question, answer, words):
    assert words in message(question, answer)


@pytest.mark.parametrize("question", GRADED)
def test_each_question_names_the_sections_that_teach_it(question):
    taught_in = CELLS[question].metadata["taught_in"]
    assert len(taught_in) in (1, 2)
    assert len(lessons_for(CELLS[question])) == len(taught_in)
