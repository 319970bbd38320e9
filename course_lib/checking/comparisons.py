"""Tests of one model against a larger one."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from course_lib.checking.screening import explains
from course_lib.checking.stationarity import dickey_fuller, residuals_of
from course_lib.data.inputs import Array, SeriesLike, prepare_pair, warn, whole_number
from course_lib.estimators.lagged_regression import fit_lags
from course_lib.results.fit import Fit, require_fit
from course_lib.results.inference import Verdict
from course_lib.results.least_squares_fit import FeasibleFit, GLSFit
from course_lib.results.signal import Response
from course_lib.series.filters import apply_polynomial


def likelihood_ratio(small: Fit, large: Fit) -> Verdict:
    """2·(log L of `large` − log L of `small`), χ² on as many degrees of freedom as it adds terms.

    `small` must be `large` with some coefficients at zero, on the same rows of the same y. It warns
    if that is in doubt, and where the χ² distribution does not apply.

    That is in a short sample, and when AR and MA terms, or an input and its ω, are added together.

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
    if not _same_covariance(small, large):
        raise ValueError(
            "The fits assume different matrices Γ, so neither contains the other. Give both the "
            "same gamma, or compare by AICc."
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
    if lost := _not_contained(small, large):
        warn(f"The larger model has no {lost}. Unless it contains the smaller, compare by AICc.")
    elif _adds_what_the_null_leaves_free(small, large):
        warn(
            "The larger model adds an AR and an MA term together, or an input with its ω. One of "
            "the pair can take any value if the smaller model is true, so the p-value is too "
            "small. Add one term at a time, or compare by AICc."
        )
    elif large.is_short:
        warn(f"With {large.nobs} rows, this large-sample p-value tends to be too small.")
    return Verdict(max(statistic, 0.0), float(special.chdtrc(df, max(statistic, 0.0))))


def _same_covariance(small: Fit, large: Fit) -> bool:
    if not isinstance(small, GLSFit) and not isinstance(large, GLSFit):
        return True
    n = min(len(small.errors), len(large.errors))
    a, b = (fit.gamma[:n, :n] if isinstance(fit, GLSFit) else np.eye(n) for fit in (small, large))
    return np.allclose(a / a[0, 0], b / b[0, 0])


def _not_contained(small: Fit, large: Fit) -> list[str]:
    """The smaller model's coefficients for which the larger has no place, whatever their names."""
    arma = list(large.params.index[: large.arma_count])
    if small.process.period != large.process.period:
        arma = [name for name in arma if not name.startswith("s")]
    lost = [name for name in small.params.index[: small.arma_count] if name not in arma]
    ours, theirs = _plain_columns(small), _plain_columns(large).to_numpy()
    lost += [name for name, column in ours.items() if not explains(theirs, column.to_numpy())]
    for x, response in _fading(small):
        if not any(_contains(x, response, *other) for other in _fading(large)):
            lost += response.below.values()
    return lost


def _plain_columns(fit: Fit) -> pd.DataFrame:
    """The regressors with every ω at zero, differenced as the fit is, on the rows that it uses."""
    responses = [replace(each, denominator=np.ones(1)) for each in fit.signal.responses]
    X = replace(fit, signal=replace(fit.signal, responses=responses)).regressors()
    X = X.drop(columns=[name for each in responses for name in each.below.values()])
    differenced = apply_polynomial(fit.process.difference, X.to_numpy())
    return pd.DataFrame(differenced[fit.errors.notna().to_numpy()], columns=X.columns)


def _fading(fit: Fit) -> list[tuple[Array, Response]]:
    X = fit.sample.X[fit.errors.notna().to_numpy()]
    return [(X[:, each.column], each) for each in fit.signal.responses if each.below]


def _contains(x: Array, response: Response, other_x: Array, other: Response) -> bool:
    has_lags = set(response.above) <= set(other.above) and set(response.below) <= set(other.below)
    return has_lags and explains(np.column_stack([np.ones(len(x)), other_x]), x)


def _adds_what_the_null_leaves_free(small: Fit, large: Fit) -> bool:
    def grows(block: str) -> bool:
        return len(large.arma_block(block)) > len(small.arma_block(block))

    if (grows("ar") and grows("ma")) or (grows("sar") and grows("sma")):
        return True
    known, columns = _plain_columns(small).to_numpy(), _plain_columns(large)
    return any(
        not any(explains(known, columns[name].to_numpy()) for name in response.above.values())
        for _, response in _fading(large)
    )


def granger(x: SeriesLike, y: SeriesLike, lags: int = 2) -> Verdict:
    """Does the past of x help to predict y? The F test of x's lags, given as many lags of y.

    It shows prediction, not cause. It needs errors of constant variance, enough lags to leave them
    white, and stationary series: it warns if x may have a unit root and its finding does not
    survive Toda and Yamamoto's (1995) test, which allows for one.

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
    if not fit.resid.std() > 1e-10 * np.nanstd(pair.y):
        warn("The model fits y exactly, so its tests mean nothing.")
    names = list(fit.params.index[-lags:])
    verdict = fit.wald(names)
    if verdict.pvalue < 0.05:
        with suppress(ValueError):  # too few rows for a second opinion
            longer = range(1, lags + 2)
            cautious = fit_lags(pair, longer, longer).wald(names).pvalue
            if cautious >= 0.05 and dickey_fuller(residuals_of(pair.X[:, 0])).pvalue >= 0.05:
                warn(
                    f"{pair.names[0]!r} may have a unit root, which makes this test reject too "
                    f"often. Toda and Yamamoto's test allows for one, and gives p = {cautious:.2f}."
                )
    return verdict
