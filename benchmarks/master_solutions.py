"""Check that each master's own solution earns every automatic point on many students' data.

python -m benchmarks.master_solutions [--ids N]
"""

import argparse
import contextlib
import io
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat

from course_lib.homework.classroom import seeded
from course_lib.homework.masters import draw_data
from course_lib.locations import MASTERS


def failures(master: Path, student: str) -> list[str]:
    """The cells that raise or fail a self-check. They run without a kernel or plots, for speed."""
    cells = [cell for cell in nbformat.read(master, 4).cells if cell.cell_type == "code"]
    names: dict[str, Any] = {}
    failed = []
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        warnings.catch_warnings(action="ignore"),
        patch("course_lib.plots.series"),
        patch("course_lib.plots.use_style"),
    ):
        table, _ = draw_data(master, seeded("a test secret", master.stem, student))
        Path(f"{master.stem}_data.csv").write_text(table, encoding="utf-8")
        for cell in cells:
            try:
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    exec(cell.source, names)
                if printed.getvalue().startswith(("✗", "–")):
                    failed.append(f"{student}, {cell.id}: {printed.getvalue()}")
            except Exception as error:
                failed.append(f"{student}, {cell.id}: {error!r}")
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ids", type=int, default=200)
    students = [f"s{number}" for number in range(parser.parse_args().ids)]
    with ProcessPoolExecutor() as pool:
        for master in sorted(MASTERS.glob("*.ipynb")):
            results = list(pool.map(failures, repeat(master), students))
            print(f"{master.stem}: full marks for {results.count([])} of {len(students)} ids")
            print(
                *(line + "\n" for result in results for line in result), sep="", end="", flush=True
            )


if __name__ == "__main__":
    main()
