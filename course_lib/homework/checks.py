"""What homework notebooks call: visible self-checks, and the comparisons in hidden tests."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from course_lib import FitWarning, select_order
from course_lib.data.inputs import SeriesLike, TableLike

# Models this close to the best have real support (Burnham and Anderson's rule of thumb).
AICC_MARGIN, BIC_MARGIN = 4, 2


def expect(claim: str, holds: Callable[[], Any]) -> None:
    """Print whether a self-check holds. It earns no marks, and never stops a run."""
    try:
        print(f"{'✓' if np.all(holds()) else '✗'} {claim}")
    except NameError as error:
        print(f"– {claim}: not checked, because {error}")
    except Exception as error:
        print(f"✗ {claim}: {type(error).__name__}: {error}")


def close(given: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Whether the numbers agree, in whatever container. Three figures need a tolerance of 0.005."""
    try:
        parts = given if isinstance(given, list | tuple) else [given]
        numbers = np.concatenate([np.asarray(part, dtype=float).ravel() for part in parts])
    except (TypeError, ValueError):
        return False
    wanted = np.ravel(expected)
    return numbers.shape == wanted.shape and np.allclose(numbers, wanted, tolerance, 1e-9)


def require(given: Any, expected: Any, tolerance: float = 1e-6) -> None:
    if not close(given, expected, tolerance):
        raise AssertionError(f"Expected {np.round(expected, 5)}, but got {given!r:.300}")


def run_on(data_file: str) -> Callable[[Callable[[pd.DataFrame], None]], None]:
    """Run the decorated test at once on fresh data, apart from the student's variables."""

    def run(test: Callable[[pd.DataFrame], None]) -> None:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            test(pd.read_csv(data_file, index_col=0, encoding="utf-8"))

    return run


def defensible_orders(
    y: SeriesLike, X: TableLike, max_p: int, max_q: int, d: int = 0
) -> list[tuple[int, int]]:
    """Each (p, q) close to the best by AICc or by BIC. A doubtful fit does not set the standard."""
    table = select_order(y, X, max_p, max_q, d)
    best = table[~table["doubtful"]].min()
    near = (table["aicc"] <= best["aicc"] + AICC_MARGIN) | (
        table["bic"] <= best["bic"] + BIC_MARGIN
    )
    return [(int(p), int(q)) for p, q in table.loc[near, ["p", "q"]].to_numpy()]


def require_among(given: Any, accepted: Sequence[Any]) -> None:
    if not any(close(given, each) for each in accepted):
        raise AssertionError(f"Expected one of {list(accepted)}, but got {given!r:.100}")
