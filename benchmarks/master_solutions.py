"""On many students' data: does each master earn every point, and could a fixed answer earn one?

python -m benchmarks.master_solutions [--ids N] [--jobs N] [hw1 ...]
"""

import argparse
import contextlib
import io
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import Mock, patch

import nbformat
import numpy as np

from course_lib.homework import checks
from course_lib.locations import MASTERS
from course_tools.grading.records.classroom import seeded
from course_tools.grading.records.masters import draw_data

# Each identification question: the name that it asks for, and every answer in its stated range.
CHOICES: dict[str, tuple[str, list[Any]]] = {
    "hw1_2c": ("ar_order", [*range(6)]),
    "hw2_2a": ("ar_order", [*range(6)]),
    "hw3_2a": ("order", [*np.ndindex(3, 2, 3)]),
    "hw4_2a": ("delay", [*range(13)]),
    "hw4_2b": ("span", [*range(1, 14)]),
    "hw5_2a": ("delay", [*range(21)]),
    "hw5_2b": ("shape", [*np.ndindex(3, 3)]),
    "hw6_2a": ("orders", [*np.ndindex(3, 2, 2)]),
}


class Outcome(NamedTuple):
    """The cells that raise or fail a self-check; and each (question, answer) that earns marks."""

    failures: list[str]
    accepted: list[tuple[str, Any]]


def _accepted(question: str, comparison: Mock, names: dict[str, Any]) -> list[tuple[str, Any]]:
    """Repeat the test's last comparison with other answers, which spares refitting its models."""
    name, answers = CHOICES[question]
    function, (given, *rest), options = comparison.mock_calls[-1]
    accepted = []
    for answer in answers:
        with contextlib.suppress(AssertionError):
            instead = answer if given is names[name] else [answer, *given[1:]]
            getattr(checks, function)(instead, *rest, **options)
            accepted.append((question, answer))
    return accepted


def outcome(master: Path, student: str) -> Outcome:
    """The cells run without a kernel or plots, for speed."""
    cells = [cell for cell in nbformat.read(master, 4).cells if cell.cell_type == "code"]
    names: dict[str, Any] = {}
    result = Outcome([], [])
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
            names["checks"] = watched = Mock(wraps=checks)
            try:
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    exec(cell.source, names)
                if printed.getvalue().startswith(("✗", "–")):
                    result.failures.append(f"{student}, {cell.id}: {printed.getvalue()}")
                elif cell.id in CHOICES:
                    result.accepted.extend(_accepted(cell.id, watched, names))
            except Exception as error:
                result.failures.append(f"{student}, {cell.id}: {error!r}")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ids", type=int, default=200)
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("names", nargs="*", default=sorted(p.stem for p in MASTERS.glob("*.ipynb")))
    arguments = parser.parse_args()
    students = [f"s{number}" for number in range(arguments.ids)]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for name in arguments.names:
            results = list(pool.map(outcome, repeat(MASTERS / f"{name}.ipynb"), students))
            full = sum(not result.failures for result in results)
            lines = [f"{name}: full marks for {full} of {len(students)} ids"]
            lines += [failure for result in results for failure in result.failures]
            counts = Counter(pair for result in results for pair in result.accepted)
            for question in sorted({question for question, _ in counts}):
                answer, count = next((a, n) for (q, a), n in counts.most_common() if q == question)
                lines.append(f"{question}: the best fixed answer, {answer}, earns it for {count}")
            print(*lines, sep="\n  ", flush=True)


if __name__ == "__main__":
    main()
