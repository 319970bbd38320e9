"""One class, one download full of awkward submissions, and the real commands."""

import contextlib
import json
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell

import course_lib as cl
from course_lib.locations import MASTERS
from course_tools.cli import main
from tests.grading.classes import Class

api = pytest.importorskip("nbgrader.api", reason="needs the instructor extra")

NAMES = {"full": "Zoë Núñez", "wrong": "Wrong, Åsa", "formula": "=1+1 <b>x</b>"}
IDS = [
    "full",
    "blank",
    "wrong",
    "other",
    "loop",
    "syntax",
    "crash",
    "flood",
    "tamper",
    "corrupt",
    "renamed",
    "absent",
    "twice",
    "formula",
    "copier",
]
SOLUTIONS = {cell.id: cell.source for cell in nbformat.read(MASTERS / "hw1.ipynb", 4).cells}


def handout(root, student, solved=True, **answers):
    notebook = nbformat.read(root / "class" / "handouts" / "hw1" / student / "hw1.ipynb", 4)
    for cell in notebook.cells:
        if cell.metadata.nbgrader.solution and solved:
            cell.source = SOLUTIONS[cell.id]
        cell.source = (
            answers.get(cell.id.replace("hw1_", "q").removesuffix("_answer"), cell.source)
            if cell.metadata.nbgrader.solution
            else cell.source
        )
    return notebook


def tampered(root):
    notebook = handout(root, "tamper", solved=False, q1c=SOLUTIONS["hw1_1c_answer"])
    cells = {cell.id: cell for cell in notebook.cells}
    notebook.cells.remove(cells["hw1_1a"])
    cells["hw1_1b"].source, cells["hw1_1b"].metadata.nbgrader.points = "pass", 99
    notebook.cells.append(nbformat.from_dict({**cells["hw1_1c"], "id": "again"}))
    cells["hw1_1d"].cell_type = "raw"
    return json.dumps(notebook)


def written_differently(root):
    notebook = handout(
        root,
        "other",
        q1c="def ols_covariance(X, gamma):\n    import warnings; warnings.warn('noisy')\n"
        "    return pd.DataFrame(pinv(X) @ gamma @ pinv(X).T)",
        q2a="first = cl.ols(data.y, data.x)\n"
        "slope, slope_se = float(f'{first.params.x:.3g}'), first.bse[['x']]",
        q3c="yearly_percent = -4.4; data = None",
        q3d="<script>alert(1)</script> because $a<b$",
    )
    notebook.cells.insert(2, new_code_cell("from numpy.linalg import pinv"))
    for cell in notebook.cells:
        cell.metadata.clear()  # as some editors do
    return notebook


def submissions(root):
    wrong_gls = "def gls_estimate(y, X, gamma):\n    return np.linalg.lstsq(X, y)[0]"
    unkillable = (
        "def runs_z(e):\n    while True:\n"
        "        try: print('again')\n        except BaseException: pass"
    )
    return {
        "Zoë Núñez_4711_assignsubmission_file_/hw1.ipynb": handout(root, "full"),
        "Zoë Núñez_4711_assignsubmission_file_/hw1_data.csv": "t,y,x\n0,1,2\n",
        "blank.ipynb": handout(root, "blank", solved=False),
        "wrongasa_LATE_123_456_hw1.ipynb": handout(
            root,
            "wrong",
            q1d=wrong_gls,
            q2c="ar_order = 0",
            q3b="adjusted, adjusted_se = elasticity, se_nw; fuller = paper",
        ),
        "other.ipynb": written_differently(root),
        "loop.ipynb": handout(root, "loop", q1a=unkillable),
        "syntax.ipynb": handout(root, "syntax", q1b="def ljung_box_q(e, lags:"),
        "crash.ipynb": handout(root, "crash", q1c="import os; os._exit(1)"),
        "flood.ipynb": handout(
            root, "flood", q3c=SOLUTIONS["hw1_3c_answer"] + "\nfor i in range(300000): print(i)"
        ),
        "tamper.ipynb": tampered(root),
        "corrupt.ipynb": json.dumps(handout(root, "corrupt"))[:900],
        "my homework (final).txt": handout(root, "renamed"),
        "twice_77_1_hw1.ipynb": handout(root, "twice", solved=False),
        "twice_77_2_hw1-1.ipynb": handout(root, "twice"),
        "stranger_9_9_hw1.ipynb": handout(root, "full"),
        "../../formula.ipynb": handout(root, "formula", solved=False),
        "copier_88_3_hw1.ipynb": handout(
            root,
            "full",
            solved=False,
            q2a="slope, slope_se = {params.x}, {bse.x}".format(**classmates_fit(root)),
        ),
        "__MACOSX/._blank.ipynb": "litter",
    }


def classmates_fit(root):
    data = cl.read_table(root / "class" / "handouts" / "hw1" / "full" / "hw1_data.csv")
    fit = cl.ols(data["y"], data["x"])
    return {"params": fit.params, "bse": fit.bse}


def homework(root, *arguments):
    return Class(root).do(*arguments)


def regrade(root, download="download.zip"):
    return homework(root, "grade", "hw1", download, "--timeout=15", "--jobs=2")


def marks(root):
    return Class(root, "hw1").marks()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("outer") / "a" / "b"
    root.mkdir(parents=True)
    rows = "".join(f"{each};{NAMES.get(each, each)}\n" for each in IDS)
    (root / "list.csv").write_text(f"ID;Name\n{rows}", encoding="cp1252")
    homework(root, "release", "hw1", "list.csv")
    with zipfile.ZipFile(root / "download.zip", "w") as archive:
        for label, content in submissions(root).items():
            archive.writestr(label, content if isinstance(content, str) else json.dumps(content))
    before = (root / "download.zip").read_bytes()
    assert "[13/13]" in regrade(root)
    assert (root / "download.zip").read_bytes() == before
    return root


@pytest.fixture
def root(graded, tmp_path):
    """A copy, which a test may change; it also shows that a class can be moved."""
    return shutil.copytree(graded, tmp_path / "moved")


@pytest.mark.parametrize(
    ("student", "automatic", "reason"),
    [
        ("full", "80", ""),
        ("blank", "0", ""),
        ("wrong", "50", "hw1_3c_answer raised KeyError"),
        ("other", "80", ""),
        ("loop", "73", "hw1_1a ran for more than 15 seconds"),
        ("syntax", "73", "hw1_1b_answer raised SyntaxError"),
        ("crash", "72", "hw1_1c_answer crashed the kernel"),
        ("flood", "80", "too much output"),
        (
            "tamper",
            "8",
            "hw1_1a was deleted. Cell hw1_1c was duplicated. "
            "Test cell hw1_1b was edited; the original was used.",
        ),
        ("corrupt", "", "not a notebook, or is corrupt"),
        ("renamed", "80", ""),
        ("absent", "", "Nothing was submitted"),
        ("twice", "80", "twice_77_1_hw1.ipynb is blank"),
        ("copier", "0", "issued to another student"),
        ("stranger_9_9_hw1.ipynb", "", "matches no single student"),
    ],
)
def test_marks_and_reasons(graded, student, automatic, reason):
    row = marks(graded)[student]
    assert row["automatic"] == automatic, row
    assert reason in row["notes"] and bool(reason) == bool(row["notes"])


def test_a_hang_and_a_crash_are_held(graded):
    assert {key for key, row in marks(graded).items() if row["status"] == "held"} == {
        "loop",
        "crash",
    }


def test_written_answers_wait_for_the_instructor_unless_blank(graded):
    rows = marks(graded)
    assert len(rows) == len(IDS) + 1
    assert (rows["full"]["2d"], rows["full"]["status"]) == ("", "awaiting written marks")
    assert (rows["blank"]["total"], rows["blank"]["status"]) == ("0", "graded")


def test_names_and_answers_stay_text(graded):
    def page(student):
        return (graded / "class" / "feedback" / student / "hw1" / "hw1.html").read_text(
            encoding="utf-8"
        )

    assert marks(graded)["full"]["name"] == "Zoë Núñez" and "Zoë Núñez" in page("full")
    assert marks(graded)["formula"]["name"] == "'=1+1 <b>x</b>" and "&lt;b&gt;x" in page("formula")
    assert "alert(1)" in page("other") and "<script>alert" not in page("other")
    assert "Nothing was submitted" in page("absent")
    assert len(page("flood")) < 1.2 * len(page("full"))


def test_a_zip_cannot_write_outside_the_class(graded):
    assert [path.name for path in graded.parents[1].glob("*")] == ["a"]
    assert {path.name for path in graded.iterdir()} == {"class", "download.zip", "list.csv"}


def test_grading_again_keeps_hand_marks_and_runs_only_what_changed(root):
    with api.Gradebook(f"sqlite:///{root / 'class' / 'gradebook.db'}") as book:
        for question, score in ("2d", 7.5), ("3d", 9), ("1a", 4):
            book.find_grade(f"hw1_{question}", "hw1", "hw1", "full").manual_score = score
        book.db.commit()
    assert "0 submission(s) to run" in regrade(root)
    assert marks(root)["full"]["total"] == "93.5"

    (root / "late").mkdir()
    nbformat.write(handout(root, "full", q3c="yearly_percent = 0"), root / "late" / "full.ipynb")
    assert "1 submission(s) to run" in regrade(root, "late")
    rows = marks(root)
    assert (rows["full"]["total"], rows["wrong"]["automatic"]) == ("88.5", "50")
    assert rows["full"]["status"] == "graded"  # the answers that were marked by hand are the same
    kept = {path.read_bytes() for path in root.glob("class/inbox/hw1/*.ipynb")}
    assert json.dumps(handout(root, "full")).encode() in kept


def test_an_interrupted_run_resumes(root, monkeypatch):
    from course_tools.grading.steps.batch import Batch

    (root / "late").mkdir()
    for student in "absent", "corrupt":
        nbformat.write(handout(root, student), root / "late" / f"{student}.ipynb")
    record = Batch.record

    def record_one(batch, student, *more):
        if student == "corrupt":
            raise KeyboardInterrupt
        record(batch, student, *more)

    with monkeypatch.context() as patch, contextlib.chdir(root):
        patch.setattr(Batch, "record", record_one)
        assert main(["homework", "grade", "hw1", "late", "--timeout=15"]) == 130
    assert "1 submission(s) to run" in regrade(root, "late")
    assert [marks(root)[each]["automatic"] for each in ("absent", "corrupt")] == ["80", "80"]


def test_a_csv_edited_by_hand_is_set_aside_not_overwritten(root):
    (root / "class" / "marks" / "hw1.csv").write_text("my own marks", encoding="utf-8")
    homework(root, "grade", "hw1")
    (kept,) = (root / "class" / "marks").glob("hw1-edited-*.csv")
    assert kept.read_text(encoding="utf-8") == "my own marks"
    assert marks(root)["full"]["automatic"] == "80"
