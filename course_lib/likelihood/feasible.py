"""What Cochrane–Orcutt, Prais–Winsten and Hildreth–Lu share: filter with φ, then least squares."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, Sample, whole_number
from course_lib.likelihood.design import orthonormalise, require_rows, with_deterministic
from course_lib.likelihood.least_squares import gaussian_llf, least_squares
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.roots import doubts_about_roots
from course_lib.likelihood.small_sample import mixed_intervals
from course_lib.progress import progress
from course_lib.results.fit import series_of
from course_lib.results.least_squares_fit import FeasibleFit
from course_lib.results.signal import Signal
from course_lib.series.filters import (
    apply_polynomial,
    ar_polynomial,
    expand_ratio,
    is_stable,
    ma_polynomial,
)
from course_lib.series.gaps import GapSystem
from course_lib.series.process import Process
from course_lib.series.whitening import whiten


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """ARMA coefficients, and how many lags of φ(B)/θ(B) the filter keeps."""

    phi: Array
    theta: Array = field(default_factory=lambda: np.empty(0))
    truncation: int = 0

    @property
    def process(self) -> Process:
        return Process(ar_polynomial(self.phi), ma_polynomial(self.theta))

    @property
    def filter(self) -> Array:
        if not len(self.theta):
            return ar_polynomial(self.phi)
        return expand_ratio(ar_polynomial(self.phi), ma_polynomial(self.theta), self.truncation + 1)

    @property
    def params(self) -> dict[str, float]:
        names = Orders(len(self.phi), len(self.theta)).names
        return dict(zip(names, [*self.phi, *self.theta], strict=True))

    def covariance(self, n: int) -> Array:
        """The large-sample covariance of the coefficients: (1 − φ²)/n for an AR(1)."""
        process, size = self.process, len(self.params)
        if not is_stable(process.ar):
            return np.full((size, size), np.nan)
        scores = [
            np.pad(expand_ratio([1.0], polynomial, 5000 - lag), (lag, 0))
            for polynomial in (process.ar, process.ma)
            for lag in range(len(polynomial) - 1)
        ]
        return np.linalg.pinv(np.inner(scores, scores) * n) if size else np.empty((0, 0))


class Round(NamedTuple):
    model: ErrorModel
    beta: Array
    unit_covariance: Array
    errors: Array
    rss: float
    nobs: int
    log_det: float


class Feasible:
    """One regression, to be filtered with one error model after another."""

    def __init__(self, sample: Sample, keeps_first_rows: bool = False):
        self.sample, self.keeps_first_rows = sample, keeps_first_rows
        X, self.names = with_deterministic(sample, intercept=True)
        used = sample.complete
        require_rows(int(used.sum()), len(self.names) + 1)
        self.basis = orthonormalise(sample.y[used], X[used], self.names)
        self.basis.require_noise()
        self.columns = np.full((len(X), len(self.names) + 1), np.nan)
        self.columns[used] = np.column_stack([self.basis.q, self.basis.residual])

    def regress_errors(self, errors: Array, p: int) -> ErrorModel:
        """φ from regressing the errors on their own p lags, never across a gap."""
        require_rows(len(errors) - p, len(self.names) + p + 1)
        rows = np.lib.stride_tricks.sliding_window_view(errors, p + 1)[:, ::-1]
        rows = rows[~np.isnan(rows).any(axis=1)]
        require_rows(len(rows), len(self.names) + p + 1)
        return ErrorModel(np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0])

    def solve(self, model: ErrorModel) -> Round:
        polynomial, log_det = model.filter, 0.0
        if self.keeps_first_rows:
            gaps, columns = np.flatnonzero(~self.sample.complete), np.nan_to_num(self.columns)
            one, nobs = np.ones(1), len(columns) - len(gaps)
            white, log_det = (
                GapSystem(len(columns), gaps, one, polynomial, one).whiten(columns)
                if len(gaps)
                else whiten(columns, polynomial, one)
            )
        else:
            if abs(polynomial.sum()) < 1e-10:
                raise ValueError(
                    "The AR coefficients sum to 1, so the filter removes the intercept. "
                    "Difference instead: cl.arima_errors(y, X, order=(0, 1, 0))."
                )
            white = apply_polynomial(polynomial, self.columns)
            white = white[~np.isnan(white[:, 0])]
            nobs = len(white)
            require_rows(nobs, len(self.names) + 1)
        b, unit_covariance, residuals = self.basis.solve(white)
        beta, errors = self.basis.beta(b), self.columns @ np.append(-b, 1.0)
        return Round(
            model, beta, unit_covariance, errors, float(residuals @ residuals), nobs, log_det
        )

    def iterate(
        self, identify: Callable[[Array], ErrorModel], iterate: bool, tol: float, max_iter: int
    ) -> tuple[list[Round], list[str]]:
        """Alternate between the error model and β. Returns the rounds, and a doubt if unsettled."""
        whole_number(max_iter, "max_iter", 1)
        if not isinstance(tol, Real) or not tol >= 0:
            raise ValueError(f"tol must be a small positive number, not {tol!r}.")
        rounds = [self.solve(identify(self.columns[:, -1]))]
        if not iterate:
            return rounds, []
        for _ in progress(range(max_iter - 1), "Rounds, at most"):
            rounds.append(self.solve(identify(rounds[-1].errors)))
            old, new = rounds[-2].model.params, rounds[-1].model.params
            if old.keys() == new.keys() and all(abs(new[key] - old[key]) < tol for key in new):
                return rounds, []
        return rounds, [
            f"The iteration did not converge in {max_iter} rounds. Look at .history, and raise "
            "max_iter or use cl.arima_errors."
        ]

    def fit(
        self, method: str, rounds: list[Round], unsettled: list[str], held: bool = False
    ) -> FeasibleFit:
        """The last round as a `Fit`; `held` says that the error model was given, not estimated."""
        last, k = rounds[-1], len(self.names)
        model, size, sigma2 = last.model, len(last.model.params), last.rss / (last.nobs - k)
        covariance = np.zeros((size + k, size + k))
        # Only rows that follow p observed ones inform φ, so a gap costs more than its own row.
        p = len(model.phi)
        informative = np.isfinite(apply_polynomial(np.ones(p + 1), last.errors)).sum() + p
        covariance[:size, :size] = np.nan if held else model.covariance(int(informative))
        covariance[size:, size:] = sigma2 * last.unit_covariance
        beta = dict(zip(self.names, last.beta, strict=True))
        signal, process = Signal.linear(beta, self.sample.names), model.process
        fields = series_of(self.sample, signal, process if self.keeps_first_rows else Process())
        if not self.keeps_first_rows:
            fields["resid"] = self.sample.series(
                apply_polynomial(model.filter, last.errors), "resid"
            )
        history = pd.DataFrame(
            {**each.model.params, **dict(zip(self.names, each.beta, strict=True)), "rss": each.rss}
            for each in rounds
        )
        return FeasibleFit(
            method=method,
            params=pd.Series([*model.params.values(), *last.beta], [*model.params, *self.names]),
            covariance=covariance,
            sigma2=float(sigma2),
            nobs=last.nobs,
            llf=gaussian_llf(last.rss, last.nobs, last.log_det),
            parameter_count=k + 1 + (0 if held else size),
            arma_count=size,
            df_resid=last.nobs - k,
            converged=not unsettled,
            doubts=doubts_about_roots([list(model.phi), list(model.theta)]) + unsettled,
            history=history.set_axis(pd.RangeIndex(1, len(rounds) + 1, name="round")),
            filter=model.filter,
            regress=least_squares,
            interval_method=None if held else mixed_intervals,
            keeps_first_rows=self.keeps_first_rows,
            **{**fields, "process": process},
        ).announced()
