"""Cochrane–Orcutt for AR(p) errors, and Jee's extension to MA and ARMA errors."""

from collections.abc import Callable
from functools import partial

import numpy as np

from course_lib.data.inputs import (
    Array,
    Numbers,
    SeriesLike,
    TableLike,
    coefficients,
    prepare,
    require_switches,
    whole_number,
)
from course_lib.likelihood.feasible import ErrorModel, Feasible
from course_lib.likelihood.maximum_likelihood import Problem
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import ranking
from course_lib.results.least_squares_fit import FeasibleFit

NEGLIGIBLE_WEIGHT = 0.01


def cochrane_orcutt(
    y: SeriesLike,
    X: TableLike = None,
    p: int = 1,
    iterate: bool = True,
    *,
    q: int = 0,
    phi: float | Numbers | None = None,
    truncation: int | None = None,
    reidentify: bool = False,
    tol: float = 1e-8,
    max_iter: int = 2000,
) -> FeasibleFit:
    """Regress y* = φ(B)y on X* = φ(B)X, and report β₀ = β₀* / φ(1). The first p rows are lost.

    φ comes from regressing the errors on their lags; `iterate` repeats both steps until φ moves by
    less than `tol`, which yields the *conditional* least-squares estimate. `phi` holds it fixed.

    With q > 0, an ARMA(p, q) is fitted to the errors by maximum likelihood, and the filter is
    φ(B)/θ(B) cut off after `truncation` lags: by default where its weights fall below 0.01, and
    within a quarter of the sample. `reidentify` picks the order afresh in each round by AICc,
    taking p and q as upper limits.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> round(float(cochrane_orcutt(sales["company"], sales["industry"]).params["ar1"]), 3)
    0.959
    """
    require_switches(iterate=iterate, reidentify=reidentify)
    regression, largest = Feasible(prepare(y, X)), Orders.of_arma(p, q)
    if phi is not None:
        held = ErrorModel(coefficients(phi, "phi"))
        if q or reidentify or p not in (1, len(held.phi)):
            raise ValueError("phi fixes the whole error model. Leave out p, q and reidentify.")
        return regression.fit(
            "Cochrane–Orcutt, φ held fixed", [regression.solve(held)], [], held=True
        )
    identify: Callable[[Array], ErrorModel]
    if q or reidentify:
        if truncation is not None:
            whole_number(truncation, "truncation", 1)
        identify = ArmaIdentifier(largest, reidentify, truncation)
        tol = max(
            *coefficients(tol, "tol"), 1e-4
        )  # the likelihood search does not resolve finer changes
    else:
        identify = partial(regression.regress_errors, p=p)
    rounds, unsettled = regression.iterate(identify, iterate, tol, max_iter)
    method = f"Cochrane–Orcutt, {'iterated' if iterate else 'one step'}"
    if len(rounds[-1].model.theta):
        method += f", filter truncated at lag {rounds[-1].model.truncation}"
    return regression.fit(method, rounds, unsettled)


class ArmaIdentifier:
    """Fits an ARMA model to each round's errors."""

    def __init__(self, largest: Orders, reidentify: bool, truncation: int | None):
        self.largest, self.reidentify, self.truncation = largest, reidentify, truncation
        self.longest = 1

    def __call__(self, errors: Array) -> ErrorModel:
        problem, orders = (
            Problem(errors, np.empty((len(errors), 0)), [], self.largest),
            self.largest,
        )
        if self.reidentify:
            best = ranking(problem, orders).iloc[0]
            orders = Orders(int(best["p"]), int(best["q"]))
        phi, theta = map(
            np.array, orders.coefficients(problem.search.summit(orders).best.point)[:2]
        )
        weights = ErrorModel(phi, theta, len(errors) // 4).filter
        # The length may grow but not shrink, or the rounds could flip between two lengths for ever.
        self.longest = max(
            self.longest, int(np.flatnonzero(np.abs(weights) >= NEGLIGIBLE_WEIGHT)[-1])
        )
        return ErrorModel(phi, theta, self.truncation or self.longest)
