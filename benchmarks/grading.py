"""Time the release and grading of homework 1 for classes of several sizes.

python -m benchmarks.grading [SIZE ...]
"""

import contextlib
import io
import os
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import pandas as pd

from course_lib.locations import MASTERS
from course_tools.grading.records.masters import solved_form
from course_tools.grading.steps.grade import grade
from course_tools.grading.steps.release import release


def measure(size: int) -> dict[str, float]:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        ids, inbox = [f"s{number}" for number in range(size)], Path("inbox")
        Path("list.csv").write_text("\n".join(["id", *ids]), encoding="utf-8")
        inbox.mkdir()
        solved = solved_form(MASTERS / "hw1.ipynb")
        for student in ids:
            nbformat.write(solved, inbox / f"{student}.ipynb")
        started = time.perf_counter()
        release("hw1", Path("list.csv"), Path("class"))
        released = time.perf_counter()
        grade("hw1", inbox, Path("class"), jobs=os.cpu_count() or 1)
        seconds = time.perf_counter() - released
        full = (pd.read_csv("class/marks/hw1.csv")["automatic"] == 80).sum()
    return {
        "release, s": released - started,
        "grade, s": seconds,
        "s a student": seconds / size,
        "full marks": full,
    }


if __name__ == "__main__":
    sizes = [int(size) for size in sys.argv[1:]] or [30, 300]
    print(pd.DataFrame({size: measure(size) for size in sizes}).T.round(2).to_string())
