"""One call that says what is wrong with a fitted model, and what to do next."""

from collections.abc import Callable
from html import escape

import numpy as np
import pandas as pd

from course_lib.checking.audit_tests import Examination, Finding
from course_lib.checking.diagnostics import season_for
from course_lib.data.inputs import whole_number
from course_lib.data.time_grid import label
from course_lib.results.fit import Fit, require_fit
from course_lib.results.report import inert, p_value, significant

# Six tests at this level, and the other two rows, seldom trouble a correct model.
LEVEL = 0.01
# Here the fault is the null hypothesis: it stands unless the evidence against it is this good.
UNIT_ROOT_LEVEL = 0.1
FEWEST_ROWS, ROWS_PER_COEFFICIENT = 50, 5
FEWEST_TO_TEST = 12


class Audit(pd.DataFrame):
    """A DataFrame that shows its p-values rounded and its advice in full."""

    def _rows(self) -> list[tuple[str, str, str, str]]:
        return [
            (str(name), "–" if np.isnan(p) else p_value(p), "flagged" if flagged else "", advice)
            for name, p, flagged, advice in self[["pvalue", "flagged", "advice"]].itertuples()
        ]

    def __repr__(self) -> str:
        lines = ["{:<18}{:>7}  {}  {}".format(*row).rstrip() for row in self._rows()]
        return "\n".join([f"{'check':<18}{'p':>7}", *lines])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(name)}</th><td>{escape(p)}</td>"
            f"<td {left}>{f'<b>Flagged.</b> {escape(advice)}' if flag else ''}</td></tr>"
            for name, p, flag, advice in self._rows()
        )
        head = f"<tr><th {left}>check</th><th>p</th><th {left}>advice</th></tr>"
        return inert(f"<table><thead>{head}</thead><tbody>{rows}</tbody></table>")


def audit(fit: Fit, season: int | None = None) -> pd.DataFrame:
    """Eight checks of a fitted model, in columns `pvalue`, `flagged` and `advice`.

    A row is flagged when its p-value is below 0.01. "unit root" is the exception: its null
    hypothesis is the fault, so it is flagged when p is *above* 0.1. `pvalue` is NaN where there is
    no test, such as for the lags of a trend. `season` is the number of rows in a season, if
    neither the model nor the index shows it.

    One fault can raise several flags. Mend a unit root first, then drift, omitted lags and
    autocorrelation, and audit again before trusting the rest.

    >>> from course_lib import load, ols
    >>> fish = load("fish")
    >>> bool(audit(ols(fish["rec"], fish["soi"])).loc["omitted lags", "flagged"])
    True
    """
    require_fit(fit, "audit")
    if not fit.resid.std() > 1e-13 * np.nanstd(fit.sample.y):
        raise ValueError("The model fits y exactly, which leaves no errors to audit.")
    exam = Examination(
        fit, season_for(fit) if season is None else whole_number(season, "season", 1)
    )
    checks: dict[str, tuple[Callable[[], Finding], Callable[[Examination, Finding], str]]] = {
        "autocorrelation": (exam.autocorrelation, _on_autocorrelation),
        "omitted lags": (exam.omitted_lags, _on_omitted_lags),
        "feedback": (exam.feedback, _on_feedback),
        "changing variance": (exam.changing_variance, _on_variance),
        "unit root": (exam.unit_root, _on_unit_root),
        "drift": (exam.drift, _on_drift),
        "outliers": (lambda: exam.outliers(LEVEL), _on_outliers),
    }
    rows = {}
    for name, (test, advise) in checks.items():
        found = test() if exam.n >= FEWEST_TO_TEST else Finding()
        flagged = found.pvalue > UNIT_ROOT_LEVEL if name == "unit root" else found.pvalue < LEVEL
        rows[name] = found.pvalue, bool(flagged), advise(exam, found) if flagged else ""
    short = exam.n < max(FEWEST_ROWS, ROWS_PER_COEFFICIENT * len(fit.params))
    rows["short sample"] = np.nan, short, _on_short_sample(exam) if short else ""
    return Audit(rows.values(), index=list(rows), columns=["pvalue", "flagged", "advice"])


def _on_autocorrelation(exam: Examination, found: Finding) -> str:
    seen, season = f"The innovations are autocorrelated, most at lag {found.where}", exam.season
    if exam.fit.hac_lags is not None:
        return (
            f"{seen}, which Newey–West allows for only up to lag {exam.fit.hac_lags} and forecasts "
            "not at all: model it with cl.arima_errors (lecture 3)."
        )
    if season > 1 and found.where % season == 0:
        return (
            f"{seen}: add the season with cl.fourier or seasonal_order=(1, 0, 0, {season}) in "
            "cl.arima_errors (lecture 6)."
        )
    wave = ", and try cl.fourier if a season is missing (lectures 3 and 6)"
    ending = wave if season > 1 else " (lecture 3)"
    return f"{seen}: choose the errors' order with cl.select_order{ending}."


def _on_omitted_lags(_: Examination, found: Finding) -> str:
    name, lag = found.where
    return (
        f"The innovations still follow {name}, most at lag {lag}: let its effect spread over time "
        "with cl.lagged_regression or cl.transfer_function (lectures 4 and 5)."
    )


def _on_feedback(exam: Examination, found: Finding) -> str:
    (name, lag), y = found.where, exam.fit.sample.y_name
    return (
        f"Surprises in {y} precede {name} by {lag} period(s): confirm with "
        f"cl.granger({y}, {name}), and do not read the coefficient as an effect (lecture 4)."
    )


def _on_variance(exam: Examination, found: Finding) -> str:
    fit = exam.fit
    seen = f"The innovations' spread changes {found.where}"
    ratios = (fit.with_newey_west().bse / fit.bse).iloc[fit.arma_count :].dropna()
    if fit.hac_lags is not None or ratios.empty:
        return (
            f"{seen}, which forecast intervals ignore: try np.log(y) if you have not (lecture 6)."
        )
    of_inputs = {
        term
        for name, response in zip(fit.sample.names, fit.signal.responses, strict=True)
        for term in response.above.values()
        if name in exam.news
    }
    name = (ratios[ratios.index.isin(of_inputs)] if of_inputs else ratios).idxmax()
    own, robust = (significant(fit.bse[name] * factor, 3) for factor in (1, ratios[name]))
    return (
        f"{seen}, and the s.e. of {name} is {robust} by Newey–West against the model's {own}: "
        "report fit.with_newey_west(), or try logs (lecture 1)."
    )


def _on_unit_root(exam: Examination, _: Finding) -> str:
    return (
        "The errors may have a unit root, and the relation may then be spurious: refit by "
        f"cl.arima_errors with d = {exam.fit.process.d + 1} and compare (lecture 3b)."
    )


def _on_drift(*_: object) -> str:
    return (
        "The errors rise or fall steadily: add drift=True in cl.arima_errors, or a column of time "
        "to the regressors (lecture 3b)."
    )


def _on_outliers(exam: Examination, found: Finding) -> str:
    dates = ", ".join(label(exam.fit.sample.index[row]) for row in sorted(found.where[:3]))
    more = f" and {len(found.where) - 3} more" if len(found.where) > 3 else ""
    return (
        f"The model is far out at {dates}{more}: check the data, then give cl.arima_errors a "
        "pulse there, or NaN (lecture 6)."
    )


def _on_short_sample(exam: Examination) -> str:
    fit = exam.fit
    remedy = "use fit.small_sample_intervals()"
    if fit.interval_method is None or fit.y_lags or fit.hac_lags is not None:
        remedy = "compare with small_sample_intervals() of a cl.arima_errors fit"
    return (
        f"With {exam.n} rows for {len(fit.params)} coefficient(s), these checks miss much and "
        f"intervals run narrow: {remedy} (lecture 2)."
    )
