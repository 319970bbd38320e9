"""The result that every estimator returns."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special
from scipy.signal import lfilter

from course_lib.data.inputs import (
    Array,
    Sample,
    TableLike,
    prepare_future,
    require_unique,
    warn,
    whole_number,
)
from course_lib.results import report
from course_lib.results.forecasting import future_signal, through_feedback
from course_lib.results.signal import Signal
from course_lib.series.filters import apply_polynomial
from course_lib.series.gaps import bridge
from course_lib.series.process import Process
from course_lib.series.simulation import Seed


def information_criteria(llf: float, count: int, nobs: int) -> dict[str, float]:
    """AIC, AICc and BIC for a model with `count` parameters, σ² among them."""
    aic, spare = -2 * llf + 2 * count, nobs - count - 1
    aicc = aic + 2 * count * (count + 1) / spare if spare > 0 else np.inf
    return {"aicc": aicc, "aic": aic, "bic": -2 * llf + count * float(np.log(nobs))}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """A fitted regression, y = signal + η, whose errors η are driven by white noise w.

    `params` holds the coefficients under R's names, and `sigma2` the variance of w. `errors` (η)
    and `resid` (w) are on the data's index, with NaN in gaps and start-up rows. `df_resid` is set
    by least squares, whose tests use Student's t; it is None for maximum likelihood, whose tests
    are normal. `doubts` repeats any warnings.
    """

    method: str
    params: pd.Series
    covariance: Array
    sigma2: float
    nobs: int
    llf: float
    parameter_count: int
    errors: pd.Series
    resid: pd.Series
    sample: Sample
    signal: Signal
    process: Process = field(default_factory=Process)
    arma_count: int = 0
    df_resid: int | None = None
    converged: bool = True
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_unique(self.params.index)

    def announced(self) -> Self:
        """The fit itself, once its doubts have been issued as warnings."""
        for doubt in self.doubts:
            warn(doubt)
        return self

    @property
    def bse(self) -> pd.Series:
        """Standard errors."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), index=self.params.index)

    @property
    def tvalues(self) -> pd.Series:
        """Estimates divided by their standard errors."""
        return self.params / self.bse

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p-values for the hypothesis that a coefficient is zero."""
        tail = -self.tvalues.abs()
        return 2 * (special.stdtr(self.df_resid, tail) if self.df_resid else special.ndtr(tail))

    @property
    def aic(self) -> float:
        """−2·llf + 2k, where k counts σ² as well as the coefficients."""
        return information_criteria(self.llf, self.parameter_count, self.nobs)["aic"]

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1) / (n − k − 1)."""
        return information_criteria(self.llf, self.parameter_count, self.nobs)["aicc"]

    @property
    def bic(self) -> float:
        """−2·llf + k·log n."""
        return information_criteria(self.llf, self.parameter_count, self.nobs)["bic"]

    @property
    def fittedvalues(self) -> pd.Series:
        """The regression part, y − η."""
        return (self.sample.y - self.errors).rename("fitted")

    @property
    def y_lags(self) -> list[int]:
        """The lags of y among the regressors."""
        return np.flatnonzero(self.signal.feedback)[1:].tolist()

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of `params`."""
        return pd.DataFrame(self.covariance, self.params.index, self.params.index)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Confidence intervals at level 1 − alpha, in columns `lower` and `upper`."""
        reach = self._quantile(alpha) * self.bse
        return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})

    def _quantile(self, alpha: float) -> float:
        if not 0 < alpha < 1:
            raise ValueError(f"alpha must lie between 0 and 1 (0.05 gives 95%), not {alpha}.")
        level = 1 - alpha / 2
        return special.stdtrit(self.df_resid, level) if self.df_resid else special.ndtri(level)

    def forecast(
        self, X_future: TableLike = None, steps: int | None = None, alpha: float = 0.05
    ) -> pd.DataFrame:
        """Forecasts of y on its original scale, in columns `mean`, `se`, `lower` and `upper`.

        `X_future` is matched by column name, and by time if it is indexed by time. `steps` alone
        will do while no future input is needed. The inputs are taken as known; so are the
        coefficients, as in R's `predict.Arima`, except by `ols`, which follows `predict.lm`.
        """
        if isinstance(X_future, int) and steps is None:  # forecast(12), as in statsmodels
            X_future, steps = None, X_future
        times, mean, covariance = self._future(X_future, steps)
        se = np.sqrt(np.diag(covariance))
        reach = self._quantile(alpha) * se
        columns = {"mean": mean, "se": se, "lower": mean - reach, "upper": mean + reach}
        return pd.DataFrame(columns, index=times)

    def _future(self, X_future: TableLike, steps: int | None) -> tuple[pd.Index, Array, Array]:
        future, times = prepare_future(self.sample, X_future, steps)
        explained = future_signal(self.sample, self.signal, future, times)
        errors, covariance = self.process.forecast(self.errors.to_numpy(), len(times))
        covariance = self.sigma2 * covariance + self._coefficient_uncertainty(future)
        feedback = self.signal.feedback
        mean = through_feedback(feedback, self.sample.y, (explained + errors)[:, None])[:, 0]
        for axis in (0, 1) if self.y_lags else ():
            covariance = lfilter([1.0], feedback, covariance, axis=axis)
        return times, mean, covariance

    def _coefficient_uncertainty(self, future: Array) -> Array | float:
        return 0.0

    def simulate(self, paths: int | None = None, *, seed: Seed = None) -> pd.Series | pd.DataFrame:
        """New, simulated histories of y: the same inputs, fresh errors, the fitted coefficients.

        A Series, or with `paths` a DataFrame with one history in each column. Where the model
        needs earlier values to start from (differencing, lags of y), it takes the observed ones.
        """
        errors, y = self.errors.to_numpy(), self.sample.y
        first, lost = int(np.isnan(errors).argmin()), len(self.process.difference) - 1
        noise = np.zeros((len(y) - first, _path_count(paths)))
        noise[lost:] = self.process.colour(self._noise(noise[lost:].shape, seed))
        if lost:
            known = bridge(errors[first:, None], np.isnan(errors[first:]))[:lost]
            rest = through_feedback(self.process.difference, known[:, 0], 0 * noise[lost:, :1])
            noise += np.vstack([known, rest])
        explained = self.signal(self.sample.X)[first:, None]
        gaps = np.isnan(explained[:, 0])
        values = np.full((len(y), noise.shape[1]), np.nan)
        past = np.nan_to_num(y[:first], nan=float(np.nanmean(y)))
        values[first:] = through_feedback(
            self.signal.feedback, past, bridge(explained, gaps) + noise
        )
        values[first:][gaps] = np.nan
        if self.y_lags:
            values[:first] = y[:first, None]
        return self._paths(values, self.sample.index, paths)

    def simulate_future(
        self,
        X_future: TableLike = None,
        steps: int | None = None,
        *,
        paths: int | None = None,
        seed: Seed = None,
    ) -> pd.Series | pd.DataFrame:
        """Simulated continuations of the observed y, drawn from the distribution of `forecast`."""
        times, mean, covariance = self._future(X_future, steps)
        noise = np.random.default_rng(seed).normal(size=(len(times), _path_count(paths)))
        return self._paths(mean[:, None] + np.linalg.cholesky(covariance) @ noise, times, paths)

    def _noise(self, shape: tuple[int, ...], seed: Seed) -> Array:
        return np.random.default_rng(seed).normal(0, np.sqrt(self.sigma2), shape)

    def _paths(self, values: Array, index: pd.Index, paths: int | None) -> pd.Series | pd.DataFrame:
        if paths is None:
            return pd.Series(values[:, 0], index=index, name=f"simulated {self.sample.y_name}")
        return pd.DataFrame(values, index=index).rename_axis(columns="simulated path")

    def table(self) -> pd.DataFrame:
        """The coefficient table, unrounded."""
        columns = {"estimate": self.params, "se": self.bse, "t": self.tvalues, "p": self.pvalues}
        return pd.DataFrame(columns)

    def _equations(self) -> list[str]:
        y_name = self.sample.y_name
        return [
            report.regression_equation(y_name, self._regression_terms()),
            self._error_equation(),
        ]

    def _regression_terms(self) -> list[tuple[float, str]]:
        return report.linear_terms(self.params.iloc[self.arma_count :])

    def _error_equation(self) -> str:
        return report.error_equation(self.params.iloc[: self.arma_count], self.process)

    def _statistics(self) -> dict[str, str]:
        return {
            "n": str(self.nobs),
            "σ²": report.significant(self.sigma2),
            "log-likelihood": f"{self.llf:.2f}",
            "AICc": f"{self.aicc:.2f}",
        }

    def _report(self) -> report.Report:
        return report.Report(
            self.method, self._equations(), self.table(), self._statistics(), self.doubts
        )

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


def _path_count(paths: int | None) -> int:
    return 1 if paths is None else whole_number(paths, "paths", 1)


def series_of(sample: Sample, signal: Signal, process: Process, skip: int = 0) -> dict[str, Any]:
    """The fields of a `Fit` that follow from its signal and its error process."""
    errors = apply_polynomial(signal.feedback, sample.y) - signal(sample.X)
    errors[:skip] = np.nan
    return {
        "sample": sample,
        "signal": signal,
        "process": process,
        "errors": sample.series(errors, "errors"),
        "resid": sample.series(process.innovations(errors), "resid"),
    }
