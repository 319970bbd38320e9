"""What every stored lecture must have. nbval, run on the notebooks, checks their outputs."""

import json
import re
import subprocess
import sys

import nbformat
import pytest

from course_lib.locations import COURSE, NOTEBOOKS, chapters
from tests.in_process import run_cells, shown_in_lectures

CHAPTERS = {path.stem.split("_")[0]: path for path in chapters()}
LECTURES = [number for number in CHAPTERS if number != "appendix"]


def read(number):
    return nbformat.read(CHAPTERS[number], as_version=4)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


@pytest.mark.parametrize("number", CHAPTERS)
def test_stored_whole_and_with_nothing_from_the_run(number):
    notebook = read(number)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    text = re.sub(r'"image/png": "[^"]*"', "", json.dumps(notebook))
    assert not re.search(r"widget-view|widget-state|iopub|ipykernel_\d|site-packages|stderr", text)
    assert not re.search(r"nbval|sys\.path", text, re.IGNORECASE)  # no cell escapes comparison


@pytest.mark.parametrize("number", LECTURES)
def test_every_figure_has_alt_text(number):
    outputs = [output for cell in read(number).cells for output in cell.get("outputs", [])]
    figures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert len(figures) >= 6
    assert all(len(figure.metadata["image/png"]["alt"]) > 30 for figure in figures)


@pytest.mark.parametrize("number", CHAPTERS)
def test_slides_and_links(number):
    cells, paths = read(number).cells, list(CHAPTERS.values())
    assert all(cell.metadata["slideshow"]["slide_type"] for cell in cells)
    place = paths.index(CHAPTERS[number])
    for neighbour in paths[max(place - 1, 0) : place] + paths[place + 1 : place + 2]:
        assert f"({neighbour.name})" in cells[-1].source
    for cell in cells:
        for link in re.findall(r"\]\(([\w./]+\.(?:ipynb|md))\)", cell.source):
            assert (NOTEBOOKS / link).is_file(), link


@pytest.mark.parametrize("number", LECTURES)
def test_a_lecture_has_an_exercise_of_judgement_and_ends_with_its_homework(number):
    notebook = read(number)
    assert sum("· Find the flaw" in cell.source for cell in notebook.cells) == 1
    assert "Homework" in notebook.cells[-1].source + notebook.cells[-2].source
    if number != "07":  # a workshop, whose homework is a project
        assert "(homework/hw" in notebook.cells[-1].source
        assert len(tagged(notebook, "exercise")) >= 5 and len(tagged(notebook, "question")) >= 2


@pytest.mark.parametrize("number", LECTURES)
def test_every_slide_opens_with_a_title(number):
    for cell in read(number).cells:
        if cell.metadata.slideshow.slide_type in ("slide", "subslide"):
            assert cell.cell_type == "markdown" and re.match(r"(#|###) \S", cell.source), (
                cell.source
            )


@pytest.mark.parametrize("number", LECTURES)
def test_sections_name_topics_and_the_main_line_fits_the_time(number):
    main_line, further = 0, False
    for cell in read(number).cells:
        kind = cell.metadata.slideshow.slide_type
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            assert kind == "skip", cell.source
            further = cell.source.startswith("## Going further")
        elif kind in ("slide", "subslide") and "question" not in cell.metadata.get("tags", []):
            assert cell.source.startswith("### Optional") == further, cell.source
            main_line += not further
    assert main_line <= 24


@pytest.mark.parametrize("number", LECTURES[1:-1])
def test_a_lecture_repeats_its_analysis_in_statsmodels_and_sets_an_exercise_in_it(number):
    notebook = read(number)
    assert any(cell.source == "## The same analysis in statsmodels" for cell in notebook.cells)
    assert any(".summary()" in cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert any("sm." in cell.source for cell in tagged(notebook, "solution"))


TERMS = {
    "01": "Gauss–Markov, critical value, heteroskedasticity, HAC, long-run variance, Breusch–Pagan",
    "02": "quasi-differenc, feasible GLS, strictly exogenous",
    "03": "dummies, Fourier, likelihood-ratio, RESET",
    "03b": "I(1), trend-stationary, cointegrat, weakly exogenous, Dickey–Fuller",
    "04": "autoregressive distributed lag, Koyck, common-factor, Granger, placebo",
    "06": "prediction interval, ex ante, ex post, cross-validation",
    "06b": "interrupted time series, counterfactual, placebo, Quandt, additive outlier",
}


@pytest.mark.parametrize("number", TERMS)
def test_the_fields_own_terms_are_on_the_slides_and_in_the_glossary(number):
    shown = [cell for cell in read(number).cells if cell.cell_type == "markdown"]
    shown = [cell for cell in shown if cell.metadata.slideshow.slide_type not in ("skip", "notes")]
    slides = " ".join(cell.source for cell in shown)
    glossary = (COURSE / "docs" / "notation.md").read_text(encoding="utf-8")
    for text in slides, glossary:
        text = text.replace("*", "").replace("$", "").lower()
        assert not [term for term in TERMS[number].split(", ") if term.lower() not in text]


@pytest.mark.parametrize("number", CHAPTERS)
def test_every_worked_solution_runs_and_is_judged_correct(number):
    notebook = read(number)
    exercises, solutions = tagged(notebook, "exercise"), tagged(notebook, "solution")
    assert exercises
    for exercise, solution in zip(exercises, solutions, strict=True):
        assert "not answered yet" in exercise.outputs[0].text
        assert "<summary>Hint</summary>" in solution.source
        exercise.source = re.search(r"```python\n(.*?)```", solution.source, re.DOTALL)[1]
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = run_cells([cell.source for cell in code], NOTEBOOKS, shown_in_lectures())
    for exercise in exercises:
        assert "✓ Correct" in outputs[code.index(exercise)].printed, exercise


def test_nbval_fails_when_a_stored_number_is_altered(tmp_path):
    notebook = read("01")
    last = next(i for i, cell in enumerate(notebook.cells) if "compare_published" in cell.source)
    notebook.cells = notebook.cells[: last + 1]
    table = notebook.cells[last].outputs[0].data
    assert "0.176283" in table["text/html"]
    table["text/html"] = table["text/html"].replace("0.176283", "0.176284")
    nbformat.write(notebook, tmp_path / "altered.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q", "--tb=no"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert re.search(r"\b1 failed, \d+ passed", run.stdout)
