"""Tests on what a fit leaves over: is it white noise, and is it stationary?"""

import warnings
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
import pandas as pd
from scipy import integrate, special

from course_lib.data.inputs import Array, SeriesLike, prepare, whole_number
from course_lib.series.correlation import acf

# The exact Durbin–Watson distribution needs the eigenvalues of an n × n matrix.
MOST_ROWS_FOR_EXACT_P = 1000


@runtime_checkable
class Fitted(Protocol):
    @property
    def resid(self) -> pd.Series: ...

    @property
    def arma_count(self) -> int: ...


class Verdict(NamedTuple):
    """A test statistic and its p-value under the hypothesis of no autocorrelation."""

    statistic: float
    pvalue: float


def _innovations(source: Fitted | SeriesLike) -> Array:
    return prepare(source.resid if isinstance(source, Fitted) else source).y


def ljung_box(
    source: Fitted | SeriesLike, max_lag: int = 20, arma_count: int | None = None
) -> pd.DataFrame:
    """Q(H) = n(n + 2) Σ r(h)² / (n − h) for each H up to max_lag, with its χ² p-value.

    One degree of freedom is lost for each ARMA coefficient, and none for the regressors.
    A fit knows its own count; give `arma_count` with a bare series of residuals.

    >>> ljung_box(np.sin(np.arange(50.0)), 3, arma_count=1)["df"].tolist()
    [1, 2]
    """
    from statsmodels.tsa.stattools import q_stat

    values = _innovations(source)
    if arma_count is None:
        arma_count = source.arma_count if isinstance(source, Fitted) else 0
    whole_number(max_lag, "max_lag", whole_number(arma_count, "arma_count") + 1)
    statistic = q_stat(acf(values, max_lag).to_numpy()[1:], np.count_nonzero(~np.isnan(values)))[0]
    lags = pd.RangeIndex(arma_count + 1, max_lag + 1, name="lag")
    statistic, df = statistic[arma_count:], lags.to_numpy() - arma_count
    columns = {"statistic": statistic, "df": df, "pvalue": special.chdtrc(df, statistic)}
    return pd.DataFrame(columns, index=lags)


def runs_test(source: Fitted | SeriesLike) -> Verdict:
    """The number of runs of one sign as a z-score, with a two-sided p-value.

    Too few runs (negative z) point to positive autocorrelation.

    >>> runs_test([1.0, 1.0, -1.0, -1.0]).statistic < 0
    True
    """
    from statsmodels.sandbox.stats.runs import runstest_1samp

    values = _innovations(source)
    values = values[~np.isnan(values)]
    if (values >= 0).all() or (values < 0).all():
        raise ValueError("Every value has the same sign. Pass residuals, or subtract the mean.")
    return Verdict(*map(float, runstest_1samp(values, cutoff=0, correction=False)))


def _regression(fit: Fitted, test: str) -> tuple[Array, Array]:
    """A least-squares fit's residuals and orthonormal design, on the time grid."""
    design = getattr(fit, "design", None)
    if design is None:
        raise ValueError(f"{test} needs a least-squares fit, as from cl.ols. Try cl.ljung_box.")
    return _innovations(fit), design


def durbin_watson(fit: Fitted) -> Verdict:
    """d = Σ (e[t] − e[t − 1])² / Σ e[t]², with the one-sided p-value for positive autocorrelation.

    The p-value is exact (Imhof's formula) up to 1,000 rows, and a normal approximation beyond.
    It is not valid when lags of y are among the regressors.
    """
    residuals, design = _regression(fit, "Durbin–Watson")
    used = np.flatnonzero(~np.isnan(residuals))
    residuals, design, adjacent = residuals[used], design[used], np.diff(used) == 1
    statistic = (np.diff(residuals)[adjacent] ** 2).sum() / (residuals @ residuals)
    n, k = design.shape
    if n > MOST_ROWS_FOR_EXACT_P:
        mean = (2 * adjacent.sum() - (np.diff(design, axis=0)[adjacent] ** 2).sum()) / (n - k)
        return Verdict(float(statistic), float(special.ndtr((statistic - mean) * np.sqrt(n) / 2)))
    steps = np.diff(np.linalg.qr(design, mode="complete")[0][:, k:], axis=0)[adjacent]
    weights = np.linalg.eigvalsh(steps.T @ steps) - statistic

    def integrand(u: float) -> float:
        size = np.exp(-np.log1p((weights * u) ** 2).sum() / 4)
        return np.sin(np.arctan(weights * u).sum() / 2) * size / u

    area = integrate.quad(integrand, 0, np.inf, limit=500, epsabs=1e-10)[0]
    return Verdict(float(statistic), float(np.clip(0.5 - area / np.pi, 0, 1)))


def breusch_godfrey(fit: Fitted, order: int = 1) -> Verdict:
    """n·R² from regressing the residuals on the regressors and `order` of their own lags.

    It is χ² on `order` degrees of freedom, and stays valid with lags of y as regressors.
    """
    residuals, design = _regression(fit, "Breusch–Godfrey")
    used = ~np.isnan(residuals)
    whole_number(order, "order", 1, int(used.sum()) - design.shape[1] - 1)
    # statsmodels' version would take its lags across gaps; here an unknown lag counts as zero.
    lags = [pd.Series(residuals).shift(lag).fillna(0.0) for lag in range(1, order + 1)]
    basis = np.linalg.qr(np.column_stack([design, *lags])[used])[0]
    statistic = used.sum() * ((basis.T @ residuals[used]) ** 2).sum() / np.nansum(residuals**2)
    return Verdict(float(statistic), float(special.chdtrc(order, statistic)))


def checking_lag(fit: Fitted) -> int:
    """How many lags to examine: 20, or fewer in a short series, or more in a big model."""
    n = int(fit.resid.count())
    return min(max(min(20, n // 4), fit.arma_count + 3), n - 1)


def residual_tests(fit: Fitted, max_lag: int | None = None, order: int = 1) -> pd.DataFrame:
    """Every test that suits the fit, one to a row. `order` is that of Breusch–Godfrey."""
    max_lag = checking_lag(fit) if max_lag is None else max_lag
    rows = {"Runs (z)": runs_test(fit)}
    if getattr(fit, "design", None) is not None:
        if not getattr(fit, "y_lags", None):
            rows["Durbin–Watson"] = durbin_watson(fit)
        rows[f"Breusch–Godfrey, order {order}"] = breusch_godfrey(fit, order)
    box = ljung_box(fit, max_lag).iloc[-1]
    rows[f"Ljung–Box, {max_lag} lags"] = Verdict(box["statistic"], box["pvalue"])
    return pd.DataFrame(rows.values(), index=list(rows))


def stationarity_tests(source: Fitted | SeriesLike) -> pd.DataFrame:
    """The augmented Dickey–Fuller and KPSS tests, on the longest stretch without a gap.

    Their null hypotheses are opposite, so `suggests` gives each one's verdict at the 5% level.
    Least squares makes residuals look more stationary than the errors are. So for a fit, the ADF
    p-value is Engle and Granger's, which allows for up to five regressors. KPSS has no such
    allowance, and its p-values come from a table that runs from 0.01 to 0.1.
    """
    from statsmodels.tsa.adfvalues import mackinnonp
    from statsmodels.tsa.stattools import adfuller, kpss

    values = np.ma.masked_invalid(_innovations(source))
    stretch = values.data[max(np.ma.clump_unmasked(values), key=lambda run: run.stop - run.start)]
    if len(stretch) < 10:
        raise ValueError("Too few rows: these tests need 10 in a row. Judge from a plot instead.")
    stretch = (stretch - stretch.mean()) / stretch.std()
    series = int(np.clip(getattr(source, "design", np.ones((1, 1))).shape[1], 1, 6))
    with warnings.catch_warnings(action="ignore"):  # about the ends of the KPSS table
        adf = tuple(adfuller(stretch, regression="n" if series > 1 else "c"))[0]
        rows = {"ADF": (adf, mackinnonp(adf, N=series)), "KPSS": tuple(kpss(stretch))[:2]}
    table = pd.DataFrame(rows, index=["statistic", "pvalue"]).T
    wanders = (table["pvalue"] < 0.05) == [False, True]
    return table.assign(suggests=np.where(wanders, "differencing", "stationary"))
