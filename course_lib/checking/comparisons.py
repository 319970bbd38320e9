"""Tests of one model against a larger one."""

from dataclasses import replace

import numpy as np
from scipy import special

from course_lib.data.inputs import SeriesLike, prepare_pair, warn, whole_number
from course_lib.estimators.lagged_regression import fit_lags
from course_lib.results.fit import Fit, require_fit
from course_lib.results.inference import Verdict
from course_lib.results.least_squares_fit import FeasibleFit


def likelihood_ratio(small: Fit, large: Fit) -> Verdict:
    """2·(log L of `large` − log L of `small`), χ² on as many degrees of freedom as it adds terms.

    `small` must be `large` with some coefficients at zero, on the same rows of the same y.

    >>> from course_lib import arima_errors, load
    >>> level = load("lake_huron")["level"]
    >>> fits = [arima_errors(level, None, (p, 0, 0)) for p in (1, 2)]
    >>> round(likelihood_ratio(*fits).statistic, 2)
    5.93
    """
    for fit in small, large:
        require_fit(fit, "likelihood_ratio")
        if isinstance(fit, FeasibleFit) or hasattr(fit, "steps") and fit.steps:
            raise ValueError(
                f"{fit.method} does not maximise the exact likelihood. Refit both models by "
                "maximum likelihood, or use fit.wald."
            )
        if fit.hac_lags is not None:
            raise ValueError("A likelihood ratio ignores Newey–West's correction. Use fit.wald.")
    if not np.array_equal(small.process.difference, large.process.difference):
        raise ValueError(
            "The fits differ in their differencing, so their likelihoods do not compare."
        )
    if not np.array_equal(*(fit.sample.y[fit.errors.notna()] for fit in (small, large))):
        raise ValueError(
            "The fits are not of the same rows of the same y. Fit both on the rows that they "
            "share; lagged_regression has drop_first= for this."
        )
    df, statistic = (
        large.parameter_count - small.parameter_count,
        float(2 * (large.llf - small.llf)),
    )
    if df < 1:
        raise ValueError("The second model must have more coefficients than the first. Swap them?")
    if statistic < -1e-3:
        raise ValueError(
            "The larger model fits worse, so it does not contain the smaller. Use AICc."
        )
    if lost := [name for name in small.params.index if name not in large.params]:
        warn(f"The larger model has no {lost}. Unless it contains the smaller, compare by AICc.")
    return Verdict(max(statistic, 0.0), float(special.chdtrc(df, max(statistic, 0.0))))


def granger(x: SeriesLike, y: SeriesLike, lags: int = 2) -> Verdict:
    """Does the past of x help to predict y? The F test of x's lags, given as many lags of y.

    It shows prediction, not cause, and it needs stationary series.

    >>> from course_lib import load
    >>> insurance = load("insurance")
    >>> round(granger(insurance["Quotes"], insurance["TVadverts"]).pvalue, 3)
    0.002
    """
    pair = prepare_pair(y, x)
    past = range(1, whole_number(lags, "lags", 1, len(pair.y) // 3) + 1)
    if pair.names == [pair.y_name]:
        pair = replace(pair, y_name="y", names=["x"])
    fit = fit_lags(pair, past, past)
    return fit.wald(list(fit.params.index[-lags:]))
