"""What homework notebooks call: visible self-checks, and the comparisons in hidden tests."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from course_lib import Fit, FitWarning, select_order
from course_lib.data.inputs import SeriesLike, TableLike

# Models this close to the best have real support (Burnham and Anderson's rule of thumb).
AICC_MARGIN, BIC_MARGIN = 4, 2
Name = TypeVar("Name")


def expect(claim: str, holds: Callable[[], Any]) -> None:
    """Print whether a self-check holds. It earns no marks, and never stops a run."""
    try:
        print(f"{'✓' if np.all(holds()) else '✗'} {claim}")
    except NameError as error:
        print(f"– {claim}: not checked, because {error}")
    except Exception as error:
        print(f"✗ {claim}: {type(error).__name__}: {error}")


def _roundings(numbers: np.ndarray) -> list[np.ndarray]:
    """To three or more decimals, and to three or more significant figures."""
    figures = [np.array([float(f"{each:.{k}g}") for each in numbers]) for k in range(3, 7)]
    return [*figures, *(numbers.round(k) for k in range(3, 9))]


def close(given: Any, expected: Any, tolerance: float = 1e-6, margin: ArrayLike = 1e-9) -> bool:
    """Whether the numbers agree, in whatever container, or are the expected ones rounded.

    `tolerance` is a share of the expected size, and `margin` is added to it.
    """
    try:
        parts = given if isinstance(given, list | tuple) else [given]
        numbers = np.concatenate([np.asarray(part, dtype=float).ravel() for part in parts])
    except (TypeError, ValueError):
        return False
    wanted = np.ravel(expected).astype(float)
    if numbers.shape != wanted.shape:
        return False
    near = np.abs(numbers - wanted) <= tolerance * np.abs(wanted) + margin
    rounded = np.isclose(numbers, _roundings(wanted), 1e-12, 0).any(axis=0)
    return bool(np.all(near | rounded))


def _shown(value: Any) -> str:
    try:
        numbers = np.hstack(value if isinstance(value, list | tuple) else [np.ravel(value)])
        return ", ".join(f"{each:.5g}" for each in numbers[:12]) + ", …" * (len(numbers) > 12)
    except (TypeError, ValueError):
        return f"{value!r:.300}"


def require(given: Any, expected: Any, tolerance: float = 1e-6, margin: ArrayLike = 1e-9) -> None:
    if not close(given, expected, tolerance, margin):
        within = f" (within {tolerance:.1%})" * (tolerance >= 0.001)
        raise AssertionError(f"Expected {_shown(expected)}{within}, but got {_shown(given)}")


def require_estimate(given: Any, estimate: float, se: float) -> None:
    """An estimate and its standard error, as nearly as two programs' searches agree."""
    require(given, [estimate, se], 0, [0.1 * se, 0.03 * se])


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


def _supported(scores: Mapping[Name, tuple[float, float]]) -> list[Name]:
    aicc, bic = np.min(list(scores.values()), axis=0)
    return [name for name, (a, b) in scores.items() if a == aicc or b <= bic + BIC_MARGIN]


def supported(fits: Mapping[Name, Fit]) -> list[Name]:
    """The names of the best fit by AICc, and of those within 2 of the best BIC.

    A margin on AICc would let in any model one order too large, so that guessing high would pay.
    """
    return _supported({name: (fit.aicc, fit.bic) for name, fit in fits.items()})


def supported_orders(
    y: SeriesLike, X: TableLike, max_p: int, max_q: int, d: int = 0
) -> list[tuple[int, int]]:
    """Each (p, q) that is `supported`."""
    rows = select_order(y, X, max_p, max_q, d).itertuples()
    return _supported({(row.p, row.q): (row.aicc, row.bic) for row in rows})


def require_among(given: Any, accepted: Sequence[Any]) -> None:
    if not any(close(given, each) for each in accepted):
        raise AssertionError(f"Expected one of {list(accepted)}, but got {given!r:.100}")
