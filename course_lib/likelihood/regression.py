"""From the likelihood's optimum to a `Fit`, or to a ranking of orders."""

from itertools import product
from typing import Any

import pandas as pd

from course_lib.data.inputs import Sample, require_switches
from course_lib.likelihood.design import with_deterministic
from course_lib.likelihood.maximum_likelihood import Estimate, Problem
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.small_sample import mixed_intervals
from course_lib.results.fit import Fit, series_of
from course_lib.results.inference import information_criteria
from course_lib.results.signal import Signal


class Regression:
    """One y and X, to be fitted at any ARMA order up to `largest` without repeating work."""

    def __init__(
        self, sample: Sample, largest: Orders, drift: bool = False, intercept: bool = True
    ):
        require_switches(drift=drift, intercept=intercept)
        self.sample = sample
        X, self.names = with_deterministic(sample, intercept and not largest.lost, drift)
        self.problem = Problem(sample.y, X, self.names, largest)

    def fit(self, orders: Orders) -> Fit:
        estimate = self.problem.estimate(orders)
        params = pd.Series(estimate.values, index=orders.names + self.names, dtype=float)
        beta = dict(zip(self.names, estimate.values[orders.size :], strict=True))
        return Fit(
            method=f"Regression with {orders} errors, maximum likelihood",
            params=params,
            covariance=estimate.covariance,
            interval_method=mixed_intervals,
            **summary_of(estimate, orders),
            **series_of(self.sample, Signal.linear(beta, self.sample.names), estimate.process),
        )


def summary_of(estimate: Estimate, orders: Orders) -> dict[str, Any]:
    """The fields of a `Fit` that come straight from the likelihood."""
    return {
        "sigma2": estimate.sigma2,
        "nobs": estimate.nobs,
        "llf": estimate.llf,
        "parameter_count": len(estimate.values) + 1,
        "arma_count": orders.size,
        "converged": estimate.converged,
        "doubts": estimate.doubts,
    }


def ranking(problem: Problem, largest: Orders) -> pd.DataFrame:
    problem.search.best(largest)
    rows = []
    for p, q in product(range(largest.p + 1), range(largest.q + 1)):
        orders = largest._replace(p=p, q=q)
        llf = problem.llf(orders)
        criteria = information_criteria(llf, problem.other_count + orders.size, problem.nobs)
        rows.append(
            {"p": p, "q": q, **criteria, "llf": llf, "doubtful": bool(problem.doubts(orders))}
        )
    return pd.DataFrame(rows).sort_values("aicc", ignore_index=True, kind="stable")
