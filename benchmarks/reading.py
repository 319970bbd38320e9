"""The time and memory of `read_table`, against `pandas.read_csv` with dates, on made-up files.

python -m benchmarks.reading
"""

import tempfile
import timeit
import tracemalloc
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

import course_lib as cl

# Rows, columns of numbers, and the options that pandas writes and reads them with.
FILES: dict[str, tuple[int, int, dict[str, Any]]] = {
    "100,000 rows": (100_000, 3, {}),
    "200,000 rows": (200_000, 3, {}),
    "400,000 rows": (400_000, 3, {}),
    "100,000 rows, 1 column": (100_000, 1, {}),
    "100,000 rows, 20 columns": (100_000, 20, {}),
    "100,000 rows, day first": (100_000, 3, {"date_format": "%d/%m/%Y %H:%M"}),
    "100,000 rows, decimal commas": (100_000, 3, {"sep": ";", "decimal": ","}),
}


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """The best of three times in milliseconds, and the peak of memory allocated in MB."""
    seconds = min(timeit.repeat(work, number=1, repeat=3))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1000 * seconds, peak / 1e6


def measure(path: Path, rows: int, columns: int, options: dict[str, Any]) -> dict[str, float]:
    times = pd.date_range("1970", periods=rows, freq="h", name="time")
    frame = pd.DataFrame(np.random.default_rng(0).normal(500, 90, (rows, columns)).round(4), times)
    frame.add_prefix("x").to_csv(path, **options)
    ours = partial(cl.read_table, path, quiet=True)
    theirs = partial(pd.read_csv, path, index_col=0, parse_dates=True, **options)
    pd.testing.assert_frame_equal(ours(), theirs(), check_freq=False)
    (time, peak), (peer, _) = cost(ours), cost(theirs)
    size = path.stat().st_size / 1e6
    return {"MB": size, "ours, ms": time, "pandas, ms": peer, "ratio": time / peer, "peak MB": peak}


def with_an_empty_last_column(rows: int) -> bytes:
    book, stream = openpyxl.Workbook(), BytesIO()
    for row in range(1, rows + 1):
        book.active.cell(row, 1, row % 7)
        book.active.cell(row, 16384).number_format = "0.0"
    book.save(stream)
    assert b'r="XFD1"' in zipfile.ZipFile(stream).read("xl/worksheets/sheet1.xml")
    return stream.getvalue()


def attempt(content: bytes) -> None:
    with suppress(ValueError):
        cl.read_table(content, quiet=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table = {name: measure(Path(folder, "data.csv"), *form) for name, form in FILES.items()}
    awkward = {
        "19 MB in one column (refused)": b"1\n" * 9_500_000,
        "workbook, 40,000 rows, empty last column": with_an_empty_last_column(40_000),
    }
    for name, content in awkward.items():
        time, peak = cost(partial(attempt, content))
        table[name] = {"MB": len(content) / 1e6, "ours, ms": time, "peak MB": peak}
    print(pd.DataFrame(table).T.round(1).to_string())


if __name__ == "__main__":
    main()
