"""Tests of whether a series, or a regression's errors, has a unit root."""

import warnings

import numpy as np
import pandas as pd

from course_lib.checking.screening import explains, is_deterministic, left_over
from course_lib.data.inputs import Array, SeriesLike, prepare, whole_number
from course_lib.results.fit import Fit
from course_lib.results.inference import Verdict
from course_lib.results.least_squares_fit import OLSFit

FEWEST_ROWS = 10


def stationarity_tests(
    source: Fit | SeriesLike, trend: bool | str = False, lags: int | None = None
) -> pd.DataFrame:
    """The augmented Dickey–Fuller and KPSS tests.

    Their null hypotheses are opposite, so `suggests` gives each one's verdict at the 5% level.
    "Stationary" is about a constant, or with `trend=True` (or "ct") about a straight line.
    `lags` is the number of lagged differences in the Dickey–Fuller regression; by default AIC
    chooses it. Gaps are closed up, since a walk or a stationary series stays one without them.

    Least squares makes residuals look more stationary than the errors are. So for an OLS fit, the
    ADF p-value is Engle and Granger's, which allows for a trend and up to five regressors. KPSS
    allows for the trend only, and its p-values come from a table that runs from 0.01 to 0.1.
    """
    from statsmodels.tsa.stattools import kpss

    if not np.isscalar(trend) or trend not in (False, True, "c", "ct"):
        raise ValueError(f'trend must be True or False (or "ct" or "c"), not {trend!r}.')
    values = prepare(source.resid if isinstance(source, Fit) else source).y
    if np.isfinite(values).sum() < FEWEST_ROWS:
        raise ValueError(
            f"Too few rows: these tests need {FEWEST_ROWS}. Judge from a plot instead."
        )
    X = source.regressors().to_numpy() if isinstance(source, OLSFit) else values[:, None][:, :0]
    trending = trend in (True, "ct") or has_trend(X)
    if trending:
        line = np.vander(np.arange(len(values)) / len(values), 2)
        if explains(line, values - np.nanmean(values)):
            raise ValueError("The series is exactly a straight line, so there is nothing to test.")
        values = left_over(values, np.hstack([X, line]))
    adf = dickey_fuller(values, stochastic_count(X), trending, lags)
    with warnings.catch_warnings(action="ignore"):  # about the ends of the KPSS table
        level = tuple(kpss(_closed_up(values), "ct" if trending else "c"))[:2]
    table = pd.DataFrame({"ADF": adf, "KPSS": level}, index=["statistic", "pvalue"]).T
    wanders = (table["pvalue"] < 0.05) == [False, True]
    return table.assign(suggests=np.where(wanders, "differencing", "stationary"))


def dickey_fuller(
    values: Array, regressors: int, trend: bool, lags: int | None = None, sparing: bool = False
) -> Verdict:
    """The ADF test on residuals from that many stochastic regressors (0 for a plain series).

    `sparing` chooses the lags by BIC, and keeps them few in a short series, where many give
    erratic verdicts.
    """
    from statsmodels.tsa.adfvalues import mackinnonp
    from statsmodels.tsa.stattools import adfuller

    z, terms = _closed_up(values), "ct" if trend else "c"
    if lags is not None:
        whole_number(lags, "lags", 0, len(z) // 2 - 3)
    criterion = "AIC" if lags is None else None
    if sparing:
        criterion, lags = "BIC", min(int(np.ceil(12 * (len(z) / 100) ** 0.25)), len(z) // 8)
    with warnings.catch_warnings(action="ignore"):
        result = adfuller(z, lags, "n" if regressors else terms, criterion)
    statistic = float(tuple(result)[0])
    return Verdict(statistic, float(mackinnonp(statistic, terms, N=min(regressors, 5) + 1)))


def has_trend(X: Array) -> bool:
    """Whether the columns, with a constant, span a straight line in time."""
    time = np.arange(len(X)) - len(X) / 2
    return explains(np.column_stack([np.ones(len(X)), X]), time)


def stochastic_count(X: Array) -> int:
    return sum(np.nanstd(x) > 0 and not is_deterministic(x) for x in X.T)


def _closed_up(values: Array) -> Array:
    present = values[~np.isnan(values)]
    return (present - present.mean()) / present.std()
