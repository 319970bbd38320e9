"""The page that a student gets: what it says of each lost mark, and that it needs nothing else."""

import re

import nbformat
import pytest

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from course_lib.locations import MASTERS
from course_tools.grading.records.masters import PACKAGES, is_question, solved_form
from course_tools.grading.returning.lessons import lessons_for
from course_tools.grading.returning.rendering import prose
from tests.grading.classes import Class

WRONG = {
    "hw1_1b_answer": "def ljung_box_q(e, lags):\n    n = len(e)\n"
    "    r = [e[h:] @ e[:-h] / (e @ e) for h in range(1, lags + 1)]\n"
    "    return n * (n + 2) * sum(v**2 / (n - h) for h, v in enumerate(r, 1))",
    "hw1_3c_answer": "...  # your code here",
    "hw1_3d": "*Your answer here.*",
}


def practised(folder):
    """What the terminal says of homework 1 with a slip in 1b, and 3c and 3d blank."""
    notebook = solved_form(MASTERS / "hw1.ipynb")
    for cell in notebook.cells:
        cell.source = WRONG.get(cell.id, cell.source)
    nbformat.write(notebook, folder / "mine.ipynb")
    return Class(folder).do("practice", "mine.ipynb")


def test_a_lost_mark_has_the_question_the_answer_the_mistake_and_the_section(tmp_path):
    printed = " ".join(practised(tmp_path).split())
    page = (tmp_path / "mine-feedback.html").read_text(encoding="utf-8")
    assert all("68 of 80 automatic points." in each for each in (printed, page))
    card = re.search(r'<section id="q-hw1_1b">(.*?)<details>', page, re.DOTALL)[1]
    text = re.sub("<[^>]*>", "", card)
    assert "Subtract the mean of e first" in text and "enumerate(r, 1)" in text
    assert all("The mean of e has not been subtracted" in each for each in (printed, text))
    assert re.search('href="#(.*?)"', card)[1].endswith("ljung-box-tests")
    assert "yearly_percent is needed here, but no cell gave it a value" in page
    assert "<td>for you to mark, out of 10</td>" in page and "0 of 10" not in page
    assert "✓" not in page
    assert set(re.findall('href="#(.*?)"', page)) <= set(re.findall(' id="(.*?)"', page))


def test_what_awaits_the_marker_is_not_shown_as_nothing(tmp_path, no_kernel):
    group = Class.released(tmp_path, "id\ns1")
    group.grade({"s1.ipynb": group.work("s1", a="wrong", c="Mine.")})
    assert "Total: 50 of 80. The other 20 points are not marked yet." in group.page("s1")
    assert "0 of 20" not in group.page("s1")
    group.mark("s1", "c", 12)
    group.mark("s1", "b", 45)
    group.do("grade", "quiz")
    assert group.totals() == {"s1": "57"} and "Total: 57 of 100." in group.page("s1")
    assert "gave this mark by hand" in group.page("s1")


@pytest.mark.parametrize("master", sorted(MASTERS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_every_formula_in_a_homework_and_its_sections_is_set(master):
    cells = nbformat.read(master, 4).cells
    assert PACKAGES in cells[0].source
    for question in filter(is_question, list(cells)):
        assert len(lessons_for(question)) == len(question.metadata.taught_in)
        cells += [cell for lesson in lessons_for(question) for cell in lesson.cells]
    for cell in cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"\\[A-Za-z]|\$", prose(cell.source, True)), cell.source


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> <img src=x onerror=alert(1)>",
        r"$\text{<script>alert(1)</script>}$ $\text{&lt;script&gt;}$",
        r"$\href{javascript:alert(1)}{x}$ $\style{position:fixed}{x}$",
        "[x](javascript:alert(1)) ![x](https://example.org/x.png)",
        r"$\left( \frac{<script>$",
    ],
)
def test_a_students_text_stays_text(text):
    assert not re.search(r"<script|<img|<[^>]*(href|style)=", prose(text))
