"""A made-up class with a three-question quiz, driven through the real commands."""

import contextlib
import csv
import io
import json
import sqlite3
import zipfile

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from course_tools.cli import main

GIVEN = """import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.homework import checks

DATA_FILE = "quiz_data.csv"
data = pd.read_csv(DATA_FILE, index_col=0)"""
TEST = """### BEGIN HIDDEN TESTS
@checks.run_on(DATA_FILE)
def _(data):
    {}
### END HIDDEN TESTS"""
DRAW = """import pandas as pd
def draw(rng):
    return pd.DataFrame({"y": rng.normal(size=9)}), {}
"""
RIGHT = {"a": "mean = data['y'].mean()", "b": "def third(v):\n    return v / 3"}


def _cell(make, name, source, **flags):
    plain = {"grade": False, "solution": False, "locked": "solution" not in flags}
    nbgrader = plain | flags | {"grade_id": f"quiz_{name}", "schema_version": 3}
    return make(source, id=f"quiz_{name}", metadata={"nbgrader": nbgrader})


def write_quiz(folder):
    """Question a is worth 30, b 50 and the written c 20."""
    cells = [_cell(new_code_cell, "given", GIVEN)]
    tests = {
        "a": (30, "checks.require(mean, cl.ols(data['y'], None).params)"),
        "b": (50, "checks.require([third(v) for v in range(1, 3)], [1 / 3, 2 / 3])"),
    }
    for name, (points, test) in tests.items():
        solution = f"### BEGIN SOLUTION\n{RIGHT[name]}\n### END SOLUTION"
        cells += [
            _cell(new_markdown_cell, f"ask_{name}", f"Question {name}."),
            _cell(new_code_cell, f"{name}_answer", solution, solution=True),
            _cell(new_code_cell, name, f"# {name}\n{TEST.format(test)}", grade=True, points=points),
        ]
    cells.append(_cell(new_markdown_cell, "ask_c", "Explain."))
    cells.append(_cell(new_markdown_cell, "c", "Because.", solution=True, grade=True, points=20))
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / "quiz.ipynb")
    (folder / "quiz.py").write_text(DRAW, encoding="utf-8")


def cell_of(notebook, name):
    return next(cell for cell in notebook.cells if cell.id == f"quiz_{name}")


def insert(notebook, after, *cells):
    place = notebook.cells.index(cell_of(notebook, after)) + 1
    notebook.cells[place:place] = cells
    return notebook


def judged_by_text(assembly, data, files, timeout, gigabytes):
    """In place of a kernel: an answer is right if it says so, and a slow one takes a minute."""
    notes = []
    for name in "ab":
        source = cell_of(assembly.notebook, f"{name}_answer").source
        if "slow" in source and timeout < 60:
            notes.append(f"Cell quiz_{name} ran for more than {timeout} seconds.")
        elif "right" in source or "slow" in source or source == RIGHT[name]:
            continue
        failure = new_output("error", ename="Failed", evalue="Wrong.", traceback=[])
        cell_of(assembly.notebook, name).outputs = [failure]
    return notes


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Class:
    def __init__(self, root, name="quiz"):
        self.root, self.name, self.folder = root, name, root / "class"

    @classmethod
    def released(cls, root, roster, encoding="utf-8"):
        root.mkdir(parents=True, exist_ok=True)
        write_quiz(root)
        (root / "list.csv").write_text(roster, encoding=encoding)
        cls(root).do("release", "quiz.ipynb", "list.csv")
        return cls(root)

    def do(self, *arguments, fails=False):
        """What the command printed."""
        printed = io.StringIO()
        with (
            contextlib.chdir(self.root),
            contextlib.redirect_stdout(printed),
            contextlib.redirect_stderr(printed),
        ):
            assert main(["homework", *arguments]) == fails, printed.getvalue()
        return printed.getvalue()

    def handout(self, student):
        return nbformat.read(self.folder / f"handouts/{self.name}/{student}/{self.name}.ipynb", 4)

    def work(self, student, **answers):
        """Right answers to a and b, except where others are given. None leaves the placeholder."""
        notebook = self.handout(student)
        for name, answer in (RIGHT | answers).items():
            if answer is not None:
                cell_of(notebook, name if name == "c" else f"{name}_answer").source = answer
        return notebook

    def download(self, name, files, date=(2026, 10, 1, 12, 0, 0)):
        with zipfile.ZipFile(self.root / name, "w") as archive:
            for label, content in files.items():
                text = content if isinstance(content, str) else json.dumps(content)
                archive.writestr(zipfile.ZipInfo(label, date), text)
        return name

    def grade(self, files, *options):
        return self.do("grade", self.name, self.download("download.zip", files), *options)

    def grade_alone(self, file, notebook, *options):
        (self.root / file).write_text(json.dumps(notebook), encoding="utf-8")
        return self.do("grade", self.name, file, *options)

    def mend(self, old, new):
        master = self.folder / "source" / self.name / f"{self.name}.ipynb"
        assert old.encode() in master.read_bytes()
        master.write_bytes(master.read_bytes().replace(old.encode(), new.encode()))

    def in_gradebook(self, statement, student, question, *values):
        """Run SQL on one student's grade, found as the marking page finds it."""
        row = """(SELECT grade.id FROM grade
            JOIN base_cell ON base_cell.id = cell_id
            JOIN submitted_notebook ON submitted_notebook.id = grade.notebook_id
            JOIN submitted_assignment ON submitted_assignment.id = submitted_notebook.assignment_id
            WHERE student_id = ? AND base_cell.name = ?)"""
        with contextlib.closing(sqlite3.connect(self.folder / "gradebook.db")) as book, book:
            arguments = *values, student, f"{self.name}_{question}"
            return book.execute(f"{statement} WHERE id = {row}", arguments).fetchone()

    def mark(self, student, question, points):
        self.in_gradebook("UPDATE grade SET manual_score = ?", student, question, points)

    def exported(self, platform, *options):
        self.do("export", self.name, platform, *options)
        path = self.folder / f"exports/{self.name}-{platform}.csv"
        return path.read_text(encoding="utf-8-sig").splitlines()

    def marks(self):
        rows = read_csv(self.folder / "marks" / f"{self.name}.csv")
        return {row["id"] or row["file"]: row for row in rows}

    def totals(self):
        return {key: row["total"] or row["status"] for key, row in self.marks().items()}

    def page(self, student):
        path = self.folder / f"feedback/{student}/{self.name}/{self.name}.html"
        return path.read_text(encoding="utf-8")
