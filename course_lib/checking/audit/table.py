"""Run the audit's tests, and decide which rows to flag."""

from collections.abc import Callable
from typing import Any

import numpy as np

from course_lib.checking.audit import advice
from course_lib.checking.audit.display import COLUMNS, Audit
from course_lib.checking.audit.examination import Examination
from course_lib.checking.audit.finding import LEVEL, Finding
from course_lib.checking.diagnostics import season_for
from course_lib.checking.from_statsmodels import as_fit
from course_lib.data.inputs import whole_number
from course_lib.results.fit import Fit

# Here the fault is the null hypothesis: it stands unless the evidence against it is this good.
UNIT_ROOT_LEVEL = 0.1
FEWEST_TO_TEST = 12
ROWS: dict[str, tuple[str, Callable[[Examination, Finding], str]]] = {
    "autocorrelation": ("Ljung–Box", advice.on_autocorrelation),
    "omitted lags": ("F test, residual CCF", advice.on_omitted_lags),
    "feedback": ("Granger, residual CCF", advice.on_feedback),
    "changing variance": ("Breusch–Pagan", advice.on_variance),
    "unit root": ("Dickey–Fuller", advice.on_unit_root),
    "drift": ("t test of a trend", advice.on_drift),
    "break": ("Quandt (sup-F)", advice.on_break),
    "curve": ("Ramsey RESET", advice.on_curve),
    "outliers": ("Bonferroni outlier test", advice.on_outliers),
}


def audit(fit: Fit | Any, season: int | None = None) -> Audit:
    """Ten checks of a fitted model, in columns `pvalue`, `flagged`, `advice` and `test`.

    A row is flagged when its p-value is below 0.01. "unit root" is the exception: its null
    hypothesis is the fault, so it is flagged when p is *above* 0.1. Heavy tails, and
    heteroskedasticity that Newey–West already allows for, get advice and no flag, since there is
    nothing to mend. `pvalue` is NaN where there is no test, such as for the lags of a trend.
    The table's `verdict` sums it up in words.

    `fit` may also be a result of statsmodels' OLS, ARIMA or SARIMAX. `season` is the number of
    rows in a season, if neither the model nor the index shows it.

    - autocorrelation: Ljung–Box at the nearest lags, out to two seasons, and at the seasonal lags
      alone, allowing for heteroskedasticity and the regressors. Lags of y count as AR terms.
    - omitted lags: the F test of one more lag of every input; and the innovations against each
      prewhitened input, back to lag 12 or one season of up to 24.
    - feedback: Granger's test of the errors on each input, and the same correlations at later
      times.
    - changing variance: Breusch–Pagan, on the innovations' ranked size against time, season, level,
      inputs and their own past.
    - unit root: ADF, as `stationarity_tests` makes it.
    - drift: a straight line added to the regression.
    - break: Quandt's sup-F for a lasting or temporary step, a bend, or a new slope. It names the
      date.
    - curve: each input's square and cube, the square of time, and Ramsey's RESET.
    - outliers: the largest innovation, as a t statistic. If the others fail Jarque and Bera's test
      or are heteroskedastic, it reports heavy tails and advises no pulse.
    - short sample: under 50 rows, or 5 for each coefficient.

    With several tests or dates, a row's p-value is the smallest times their number (roughly so for
    a break). Omitted lags, drift, break, curve and outliers can pass for one another, so the best
    supported is put into the regression and the rest are tested beside it. Trends, waves, steps,
    pulses and seasonal dummies are not tested for lags or feedback. A statsmodels fit is made again
    here, and the verdict says if it was over 0.1 below the maximum. Subsets of lags, and fixed or
    time-varying coefficients, are refused.

    >>> from course_lib import load, ols
    >>> fish = load("fish")
    >>> bool(audit(ols(fish["rec"], fish["soi"])).loc["omitted lags", "flagged"])
    True
    """
    fit, remarks = as_fit(fit, "audit")
    if not fit.resid.std() > 1e-13 * np.nanstd(fit.sample.y):
        raise ValueError("The model fits y exactly, which leaves no errors to audit.")
    season = season_for(fit) if season is None else whole_number(season, "season", 1)
    table = tabulate(Examination(fit, season))
    if not fit.converged:
        remarks.append("The fit did not converge, so every row is in doubt.")
    table.attrs["remarks"] = remarks
    return table


def tabulate(exam: Examination) -> Audit:
    findings = _findings(exam) if exam.n >= FEWEST_TO_TEST else dict.fromkeys(ROWS, Finding())
    rows = {}
    for name, (test, advise) in ROWS.items():
        found = findings[name]
        seen = found.pvalue > UNIT_ROOT_LEVEL if name == "unit root" else found.pvalue < LEVEL
        said = advise(exam, found) if seen else ""
        rows[name] = found.pvalue, bool(seen) and _can_be_mended(exam, name, found), said, test
    short = exam.fit.is_short
    rows["short sample"] = np.nan, short, advice.on_short_sample(exam) if short else "", "–"
    return Audit(rows.values(), index=list(rows), columns=COLUMNS)


def _findings(exam: Examination) -> dict[str, Finding]:
    return exam.rivals | {
        "autocorrelation": exam.autocorrelation(),
        "feedback": exam.feedback(),
        "changing variance": exam.changing_variance(),
        "unit root": exam.unit_root(),
        "outliers": exam.outliers(),
    }


def _can_be_mended(exam: Examination, name: str, found: Finding) -> bool:
    if name == "changing variance":
        return advice.needs_newey_west(exam)
    return found.kind != "heavy tails"
