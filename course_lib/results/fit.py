"""The result that every estimator returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from string import digits
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special
from scipy.signal import lfilter

from course_lib.data.future import prepare_continuation, prepare_future
from course_lib.data.inputs import (
    Array,
    Sample,
    SeriesLike,
    TableLike,
    probability,
    warn,
    whole_number,
)
from course_lib.data.tables import require_unique
from course_lib.results import report
from course_lib.results.effects import Effect
from course_lib.results.forecasting import future_signal, through_feedback
from course_lib.results.histories import simulated_histories
from course_lib.results.inference import Verdict, information_criteria, wald_f
from course_lib.results.newey_west import HacLags, newey_west_lags, robust_covariance
from course_lib.results.signal import Response, Signal
from course_lib.series.filters import apply_polynomial, ar_polynomial, backshift
from course_lib.series.process import Process
from course_lib.series.simulation import Seed, generator

# With fewer rows than this, or than this for each coefficient, large-sample results are rough.
SHORT_SERIES, ROWS_PER_COEFFICIENT = 50, 5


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
    hac_lags: int | None = None
    # Supplied by the estimator, since it takes the likelihood engine to compute.
    interval_method: "Callable[[Fit, float, Seed], pd.DataFrame] | None" = None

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

    @property
    def is_short(self) -> bool:
        """Whether the sample is too short for large-sample results to be trusted."""
        return self.nobs < max(SHORT_SERIES, ROWS_PER_COEFFICIENT * len(self.params))

    def arma_block(self, block: str) -> Array:
        """The "ar", "ma", "sar" or "sma" coefficients."""
        arma = self.params.iloc[: self.arma_count]
        return np.array([value for name, value in arma.items() if name.rstrip(digits) == block])

    def arma_slopes(self) -> Array:
        """A column for each ARMA coefficient: the slope of the one-step predictions in it."""
        w, columns = np.nan_to_num(self.resid.to_numpy()), []
        for block, sign in ("ar", 1), ("ma", -1), ("sar", 1), ("sma", -1):
            values = self.arma_block(block)
            period = self.process.period if block.startswith("s") else 1
            undone = lfilter([1.0], ar_polynomial(sign * values, period), w)
            for lag in range(1, len(values) + 1):
                columns.append(lfilter(backshift(lag * period), [1.0], undone))
        return np.reshape(columns, (len(columns), len(w))).T

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of `params`."""
        return pd.DataFrame(self.covariance, self.params.index, self.params.index)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Confidence intervals at level 1 − alpha, in columns `lower` and `upper`."""
        reach = self._quantile(alpha) * self.bse
        return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})

    def _quantile(self, alpha: float) -> float:
        level = 1 - probability(alpha) / 2
        return special.stdtrit(self.df_resid, level) if self.df_resid else special.ndtri(level)

    def small_sample_intervals(self, alpha: float = 0.05, *, seed: Seed = 0) -> pd.DataFrame:
        """Like `conf_int`, for the regression coefficients, but allowing for doubt about φ and θ.

        The t intervals of GLS are mixed over all the values of φ and θ that the data allow, each
        weighted by its restricted likelihood. The mixing is by simulation, hence the seed.

        It refuses lags of y, transfer functions and Newey–West fits.
        """
        exact = self.df_resid and self.interval_method is None
        if self.y_lags or self.hac_lags is not None or not (exact or self.interval_method):
            raise ValueError(
                "Small-sample intervals need a linear model with its own model of the errors: no "
                "lags of y, transfer function or Newey–West. Use cl.arima_errors, or "
                "cl.lagged_regression with lags of x alone."
            )
        if self.interval_method and len(self._coefficients):
            return self.interval_method(self, probability(alpha), seed)
        return self.conf_int(alpha).loc[self._coefficients]

    def wald(self, names: str | Iterable[str]) -> Verdict:
        """The test that these m coefficients b are all zero: F = b′V⁻¹b / m, with the fit's own V.

        F has m and `df_resid` degrees of freedom; after maximum likelihood, m·F is χ² on m.
        """
        asked = list(names) if np.iterable(names) and not isinstance(names, str) else [names]
        known = all(isinstance(name, str) and name in self.params for name in asked)
        if not asked or not known or len(set(asked)) < len(asked):
            raise ValueError(f"List each name once, from {list(self.params.index)}; got {asked}.")
        if self._is_rough:
            warn(self._too_short())
        covariance = self.cov_params().loc[asked, asked].to_numpy()
        return wald_f(self.params[asked].to_numpy(), covariance, self.df_resid)

    @property
    def _is_rough(self) -> bool:
        """Whether the standard errors rely on a large sample that is not there."""
        estimated = self.parameter_count > len(self._coefficients) + 1
        return self.is_short and (estimated or not self.df_resid or self.hac_lags is not None)

    def _too_short(self) -> str:
        return (
            f"With {self.nobs} rows for {len(self.params)} coefficient(s), these standard errors "
            "and p-values tend to be too small."
        )

    @property
    def _coefficients(self) -> list[str]:
        return list(self.params.index[self.arma_count :])

    def regressors(self) -> pd.DataFrame:
        """A column for each regression coefficient: the slope of the fitted values in it."""
        slopes = self.signal.slopes(self.sample.X, self.sample.y)
        X = pd.DataFrame({name: slopes[name] for name in self._coefficients}, self.sample.index)
        X.loc[self.errors.isna().to_numpy()] = np.nan
        return X

    def whitened_regressors(self) -> pd.DataFrame:
        """The regressors through the filter that turns `errors` into `resid`."""
        X = self.regressors()
        return pd.DataFrame(self.whiten(X.to_numpy()), X.index, X.columns) if X.size else X

    def whiten(self, values: Array) -> Array:
        """Any columns on the fit's rows, through the filter that turns `errors` into `resid`."""
        values = np.array(values, dtype=float)
        values[self.errors.isna().to_numpy()] = np.nan
        return self._one_step(values)[0]

    def _one_step(self, values: Array) -> tuple[Array, Array]:
        return self.process.one_step(values)

    def with_newey_west(self, hac_lags: HacLags = "auto") -> Self:
        """The same estimates, with Newey–West standard errors from the whitened regression.

        In a large sample these survive heteroskedasticity, and autocorrelation that the model has
        left. "auto" takes ⌊4·(n/100)^(2/9)⌋ lags; it warns if the errors need many more, and of
        a coefficient that rests on a few rows. That of a pulse keeps the model's own standard
        error if it is larger. The ARMA coefficients keep theirs unless there are lags of y.
        """
        lags = newey_west_lags(hac_lags, self.nobs)
        covariance, doubts = self._robust_covariance(lags)
        for doubt in doubts:
            warn(doubt)
        method = f"{self.method.partition(', Newey')[0]}, Newey–West standard errors ({lags} lags)"
        doubts = [doubt for doubt in self.doubts if not doubt.startswith("Newey")] + doubts
        return replace(self, covariance=covariance, method=method, hac_lags=lags, doubts=doubts)

    def _robust_covariance(self, lags: int) -> tuple[Array, list[str]]:
        X, covariance, k = self.whitened_regressors(), self.covariance.copy(), self.arma_count
        if self.y_lags and k:  # a lag of y and an AR coefficient can each stand in for the other
            X, k = pd.DataFrame(np.hstack([self.arma_slopes(), X]), columns=self.params.index), 0
        covariance[:k, k:] = covariance[k:, :k] = 0.0
        if not X.size:
            return covariance, []
        covariance[k:, k:], doubts = robust_covariance(X, self.resid.to_numpy(), self.sigma2, lags)
        return covariance, doubts

    def multipliers(self, max_lag: int = 12, name: str | None = None) -> pd.DataFrame:
        """The change in y, lag by lag, when an input is 1 higher, with delta-method errors.

        `effect` and `se` are for a rise that lasts one period; `cumulative` and `cumulative_se`
        are for one that stays. `name` picks the input if there are several.
        """
        return self._effect(name).multipliers(max_lag)

    def gain(self, name: str | None = None) -> float:
        """The long-run effect of a lasting unit rise in an input: where `cumulative` ends up."""
        return self._effect(name).gain()[0]

    def gain_se(self, name: str | None = None) -> float:
        """The standard error of the gain, by the delta method.

        It warns if the denominator is within two standard errors of zero.
        """
        effect = self._effect(name)
        se = effect.gain()[1]
        if effect.may_never_settle():
            warn(
                "The data do not rule out an effect that never settles, so the gain may be far "
                "larger than its standard error suggests. Report fit.multipliers() instead."
            )
        return se

    def _effect(self, name: str | None) -> Effect:
        response = self._response(name)
        if self.y_lags:
            below = self.signal.feedback_names
            response = replace(response, denominator=self.signal.feedback, below=below)
        return Effect(response, self.cov_params())

    def _response(self, name: str | None) -> Response:
        names = self.sample.names
        if name is None and len(names) == 1:
            name = names[0]
        if not isinstance(name, str) or name not in names:
            raise ValueError(f"Name one of the inputs, with name=: {names}.")
        return self.signal.responses[names.index(name)]

    def predict(self, y_new: SeriesLike | None = None, X_new: TableLike = None) -> pd.Series:
        """One-step predictions of y, each from the inputs and the earlier values of y.

        In the sample they are y − `resid`, as R's `fitted()`; so at the start and just after a
        gap, where innovations are scaled down, they lean towards y. Given the data that follow
        the sample, they carry on through those with the coefficients held, and never look ahead.
        """
        if y_new is None:
            if X_new is not None:
                raise ValueError("predict needs y_new too. Without it, use forecast(X_future).")
            return self.sample.series(self.sample.y - self._prediction_errors(), "predicted")
        new, n = prepare_continuation(self.sample, y_new, X_new), len(self.errors)
        y = np.r_[self.sample.y, new.values[:, -1]]
        observed = new._replace(asked=~np.isnan(y[n:]))
        explained = future_signal(self.sample, self.signal, self.errors, observed)
        errors = np.r_[self.errors, apply_polynomial(self.signal.feedback, y)[n:] - explained]
        predicted = y - np.multiply(*self._one_step(errors))
        from_lags = apply_polynomial(np.r_[0, -self.signal.feedback[1:]], y)
        for row in n + np.flatnonzero(np.isnan(y[n:]) & new.asked):
            error = self._future_errors(errors[:row], 1)[0][0]
            predicted[row] = from_lags[row] + explained[row - n] + error
        return pd.Series(predicted[n:], new.times, name="predicted")[new.asked]

    def _prediction_errors(self) -> Array:
        return self.resid.to_numpy()

    def forecast(
        self, X_future: TableLike = None, steps: int | None = None, alpha: float = 0.05
    ) -> pd.DataFrame:
        """Forecasts of y on its original scale, in columns `mean`, `se`, `lower` and `upper`.

        `X_future` is matched by column name, and by time if it is indexed by time; rows that
        belong to the sample are passed over. `steps` alone will do while no future input is
        needed. The inputs are taken as known; so are the coefficients, as in R's `predict.Arima`,
        except by `ols`, which follows `predict.lm`.
        """
        if isinstance(X_future, Real) and steps is None:  # forecast(12), as in statsmodels
            X_future, steps = None, whole_number(X_future, "steps", 1)
        times, mean, covariance = self._future(X_future, steps)
        se = np.sqrt(np.diag(covariance))
        reach = self._quantile(alpha) * se
        columns = {"mean": mean, "se": se, "lower": mean - reach, "upper": mean + reach}
        return pd.DataFrame(columns, index=times)

    def _future(self, X_future: TableLike, steps: int | None) -> tuple[pd.Index, Array, Array]:
        future, feedback = prepare_future(self.sample, X_future, steps), self.signal.feedback
        # With lags of y, each forecast builds on those before it, whether asked for or not.
        needed = future._replace(asked=future.asked | bool(self.y_lags))
        explained = future_signal(self.sample, self.signal, self.errors, needed)
        errors, covariance = self._future_errors(self.errors.to_numpy(), len(future.times))
        covariance = self.sigma2 * covariance + self._coefficient_uncertainty(future.values)
        mean = through_feedback(feedback, self.sample.y, (explained + errors)[:, None])[:, 0]
        for axis in (0, 1) if self.y_lags else ():
            covariance = lfilter([1.0], feedback, covariance, axis=axis)
        asked = future.asked
        return future.times[asked], mean[asked], covariance[np.ix_(asked, asked)]

    def _future_errors(self, errors: Array, steps: int) -> tuple[Array, Array]:
        return self.process.forecast(errors, steps)

    def _coefficient_uncertainty(self, future: Array) -> Array | float:
        return 0.0

    def simulate(self, paths: int | None = None, *, seed: Seed = None) -> pd.Series | pd.DataFrame:
        """New, simulated histories of y: the same inputs, fresh errors, the fitted coefficients.

        A Series, or with `paths` a DataFrame with one history in each column. Where the model
        needs earlier values to start from (differencing, lags of y), it takes the observed ones.
        """
        values = simulated_histories(
            self.sample,
            self.signal,
            self.process,
            self.errors.to_numpy(),
            lambda rows: self._noise((rows, _path_count(paths)), seed),
        )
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
        noise = generator(seed).normal(size=(len(times), _path_count(paths)))
        return self._paths(mean[:, None] + np.linalg.cholesky(covariance) @ noise, times, paths)

    def _noise(self, shape: tuple[int, ...], seed: Seed) -> Array:
        return generator(seed).normal(0, np.sqrt(self.sigma2), shape)

    def _paths(self, values: Array, index: pd.Index, paths: int | None) -> pd.Series | pd.DataFrame:
        if paths is None:
            return pd.Series(values[:, 0], index=index, name=f"simulated {self.sample.y_name}")
        return pd.DataFrame(values, index=index).rename_axis(columns="simulated path")

    def table(self) -> pd.DataFrame:
        """The coefficient table, unrounded."""
        columns = {"estimate": self.params, "se": self.bse, "t": self.tvalues, "p": self.pvalues}
        return pd.DataFrame(columns)

    def summary(self, alpha: float = 0.05) -> report.Report:
        """The fit's display, with confidence intervals and every criterion."""
        statistics = self._statistics() | {"AIC": f"{self.aic:.2f}", "BIC": f"{self.bic:.2f}"}
        return replace(
            self._report(),
            table=self.table().join(self.conf_int(alpha)),
            statistics=statistics
            | self._further_statistics()
            | {"intervals": f"{100 * (1 - alpha):g}%"},
        )

    def _further_statistics(self) -> dict[str, str]:
        return {}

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
        doubts = [*self.doubts, self._too_short()] if self._is_rough else self.doubts
        return report.Report(
            self.method, self._equations(), self.table(), self._statistics(), doubts
        )

    def __repr__(self) -> str:
        return repr(self._report())

    def _repr_html_(self) -> str:
        return self._report()._repr_html_()


def require_fit(fit: object, call: str) -> None:
    if not isinstance(fit, Fit):
        raise ValueError(
            f"{call} takes a fit from this library, as from cl.ols or cl.arima_errors, not a "
            f"{type(fit).__name__}. For a bare series, use cl.ljung_box."
        )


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
