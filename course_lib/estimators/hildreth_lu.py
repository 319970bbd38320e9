"""Hildreth–Lu: search the whole range of φ for the least sum of squares."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from course_lib.data.inputs import Numbers, SeriesLike, TableLike, coefficients, prepare
from course_lib.likelihood.feasible import ErrorModel, Feasible
from course_lib.results.least_squares_fit import FeasibleFit

GRID = np.r_[-0.9999, np.arange(-99, 100) / 100, 0.9999]


def hildreth_lu(y: SeriesLike, X: TableLike = None) -> FeasibleFit:
    """AR(1) errors with the φ in (−1, 1) that minimises RSS(φ) = Σ (y* − β₀* − X*β)².

    A grid in steps of 0.01 finds the deepest valley, where an iteration might settle in a
    shallower one; a line search then finds its bottom.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> round(float(hildreth_lu(sales["company"], sales["industry"]).params["ar1"]), 3)
    0.959
    """
    regression = Feasible(prepare(y, X))
    regression.regress_errors(regression.columns[:, -1], 1)  # checks that there are enough rows
    best = int(np.argmin([_rss(phi, regression) for phi in GRID]))
    bounds = GRID[max(best - 1, 0)], GRID[min(best + 1, len(GRID) - 1)]
    phi = minimize_scalar(_rss, bounds=bounds, args=(regression,), options={"xatol": 1e-10}).x
    at_edge = ["The sum of squares is still falling at the edge of (−1, 1): there is no minimum."]
    final = regression.solve(ErrorModel(np.array([phi])))
    return regression.fit("Hildreth–Lu", [final], at_edge if abs(phi) > 0.9998 else [])


def sum_of_squares_curve(y: SeriesLike, X: TableLike = None, phis: Numbers = GRID) -> pd.Series:
    """RSS(φ), the residual sum of squares of the Cochrane–Orcutt regression, at each φ given."""
    regression, grid = Feasible(prepare(y, X)), coefficients(phis, "phis")
    return pd.Series(
        [_rss(phi, regression) for phi in grid], pd.Index(grid, name="phi"), name="rss"
    )


def _rss(phi: float, regression: Feasible) -> float:
    # A zero coefficient would keep the first row, and the curve compares sums over the same rows.
    return regression.solve(ErrorModel(np.array([phi or 1e-300]))).rss
