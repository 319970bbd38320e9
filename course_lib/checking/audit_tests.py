"""The test behind each row of the audit.

Where a fault can take several forms, each form is tested, and the smallest p-value is multiplied
by their number (Bonferroni). The form that gave it is kept, for the advice to name.
"""

from collections.abc import Collection
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special
from scipy.signal import lfilter
from scipy.stats import rankdata

from course_lib.checking.diagnostics import checking_lag, ljung_box_terms
from course_lib.checking.screening import (
    basis_of,
    explains,
    f_test,
    filtered,
    is_deterministic,
    lag_matrix,
    left_over,
    whitening_filter,
)
from course_lib.checking.stationarity import FEWEST_ROWS, dickey_fuller, has_trend, stochastic_count
from course_lib.data.inputs import Array
from course_lib.results.fit import Fit
from course_lib.series.filters import apply_polynomial, ar_polynomial, is_stable

# Most faults show at the nearest lags, where a test of many lags would dilute them.
NEAR_LAGS = 3
LONGEST_FILTER = 26


class Finding(NamedTuple):
    pvalue: float = np.nan
    where: Any = None


def smallest(findings: list[Finding]) -> Finding:
    tested = [each for each in findings if not np.isnan(each.pvalue)]
    if not tested:
        return Finding()
    best = min(tested, key=lambda each: each.pvalue)
    return best._replace(pvalue=min(best.pvalue * len(tested), 1.0))


def _chi_square(terms: Array, spent: int = 0) -> float:
    df = np.isfinite(terms).sum() - spent
    return float(special.chdtrc(df, np.nansum(terms))) if df > 0 else np.nan


class Examination:
    """One fit, with what several of the tests need."""

    def __init__(self, fit: Fit, season: int):
        self.fit, self.season = fit, season
        self.w = fit.resid.to_numpy() / np.sqrt(fit.sigma2)
        self.n, self.time = int(np.isfinite(self.w).sum()), np.linspace(-1, 1, len(self.w))
        self.whitened = fit.whitened_regressors().to_numpy()
        self.longest_filter = min(max(season + 2, 10), LONGEST_FILTER)

    def _whitener(self, values: Array) -> Array:
        return whitening_filter(values, self.longest_filter, np.log(self.n))

    @cached_property
    def shocks(self) -> Array:
        """The innovations less any autocorrelation, so that it is not taken for other faults."""
        return filtered(self._whitener(self.w), self.w - np.nanmean(self.w))

    @cached_property
    def news(self) -> dict[str, Array]:
        """Each input that is not deterministic, prewhitened."""
        sample = self.fit.sample
        inputs = {name: x for name, x in zip(sample.names, sample.X.T, strict=True) if np.nanstd(x)}
        random = {name: x for name, x in inputs.items() if not is_deterministic(x)}
        known = [x for name, x in inputs.items() if name not in random]
        calendar = np.column_stack([np.ones(len(self.w)), self.time, *known])
        adjusted = {name: left_over(x, calendar) for name, x in random.items()}
        return {
            name: filtered(whitening_filter(x, self.longest_filter, 2.0), x)
            for name, x in adjusted.items()
        }

    def autocorrelation(self) -> Finding:
        """Ljung–Box at the nearest lags, out to two seasons, and at the seasonal lags alone."""
        spent = self.fit.arma_count + len(self.fit.y_lags)
        longest = min(max(checking_lag(self.fit, self.season), spent + NEAR_LAGS), self.n - 1)
        # Changing variance widens every correlation's spread by about this factor.
        squares = self.w**2 / np.nanmean(self.w**2)
        spread = np.nanmean(squares[:, None] * lag_matrix(squares, min(longest, 24)))
        terms = ljung_box_terms(self.w, longest) / max(spread, 1.0)
        seasonal = self.fit.params.index[: self.fit.arma_count].str.startswith("s").sum()
        near = spent - seasonal + NEAR_LAGS
        # Seasonal coefficients spend their degrees of freedom beyond the nearest lags.
        pvalues = [_chi_square(terms[:near], near - NEAR_LAGS), _chi_square(terms, spent)]
        if self.season > 1:
            pvalues.append(_chi_square(terms[self.season - 1 :: self.season]))
        return smallest([Finding(p, int(np.nanargmax(terms)) + 1) for p in pvalues])

    def omitted_lags(self) -> Finding:
        """Do the innovations follow an input's news, now or earlier?"""
        longest = max((len(each.numerator) for each in self.fit.signal.responses), default=0)
        return self._cross(np.arange(min(max(self._reach, longest + 4), self.n // 4) + 1))

    def feedback(self, names: Collection[str] | None = None) -> Finding:
        """Does an input's news follow the innovations? `names` limits the inputs tested."""
        return self._cross(-np.arange(1, min(self._reach, self.n // 4) + 1), names)

    @property
    def _reach(self) -> int:
        return 12 if self.season > 24 else max(self.season, 12)

    def _cross(self, lags: Array, names: Collection[str] | None = None) -> Finding:
        findings, n, reach = [], len(self.w), 3 * _robust_sd(self.shocks)
        # Unclipped, one outlier would drown the rest.
        w = np.nan_to_num(np.clip(self.shocks, -reach, reach))
        for name in self.news if names is None else names:
            padded = np.pad(np.nan_to_num(self.news[name]), n)
            products = np.array([w * padded[n - lag : 2 * n - lag] for lag in lags])
            # Scaling by the products' own spread keeps the size under changing variance.
            with np.errstate(invalid="ignore"):
                terms = products.sum(axis=1) ** 2 / (products**2).sum(axis=1)
            if np.isfinite(terms).any():
                strongest = int(np.nanargmax(terms))
                alone = _chi_square(terms[[strongest]]) * len(lags)
                near = self._granger(name) if lags[0] < 0 else _chi_square(terms[:NEAR_LAGS])
                # A misfit shows at the lags that the model has, but lies in those that it lacks.
                response = self.fit.signal.responses[self.fit.sample.names.index(name)]
                lacking = np.where(np.isin(lags, [*response.above]), 0, terms)
                where = name, abs(int(lags[np.nanargmax(lacking)]))
                findings += [Finding(p, where) for p in (near, _chi_square(terms), alone)]
        return smallest(findings)

    def _granger(self, name: str) -> float:
        """Do the last two errors predict an input's news, given its own last two values?"""
        sample, difference = self.fit.sample, self.fit.process.difference
        x, errors = sample.X[:, sample.names.index(name)], self.fit.errors.to_numpy()
        known = np.column_stack([np.ones(len(x)), self.time, lag_matrix(x, 2)])
        added = lag_matrix(apply_polynomial(difference, errors), 2)
        return f_test(self.news[name], known, added)

    def changing_variance(self) -> Finding:
        """n·R² of the innovations' size on each likely cause. Ranks keep outliers out of it."""
        used, size = ~np.isnan(self.shocks), np.full(len(self.w), np.nan)
        size[used] = special.ndtri((1 + rankdata(np.abs(self.shocks[used])) / (used.sum() + 1)) / 2)
        size -= np.nanmean(size)
        causes: dict[str, Array] = {
            "over time": np.vander(self.time, 4)[:, :-1],
            "with the level of y": self.fit.predict().to_numpy()[:, None],
            "in spells": np.nan_to_num(lag_matrix(size, 4)).sum(axis=1, keepdims=True),
        }
        if 1 < self.season <= self.n // 2:
            angles = np.outer(2 * np.pi * np.arange(len(size)) / self.season, [1, 2])
            causes["with the season"] = np.hstack([np.sin(angles), np.cos(angles)]).round(12)
        for name, news in self.news.items():
            x = self.fit.sample.X[:, self.fit.sample.names.index(name)]
            x = x - np.nanmean(x)
            causes[f"with {name}"] = np.column_stack([x, np.abs(x), np.abs(news)])
        return smallest([Finding(_dependence(size, X), cause) for cause, X in causes.items()])

    def unit_root(self) -> Finding:
        """Dickey–Fuller on the errors, after the model's own differencing."""
        fit, errors = self.fit, self.fit.errors.to_numpy()
        if not is_stable(fit.signal.feedback):
            return Finding(1.0)
        if fit.y_lags:  # y's distance from what the inputs explain in the long run
            carried = lfilter([1.0], fit.signal.feedback, np.nan_to_num(errors))
            errors = np.where(np.isnan(errors), np.nan, carried)
        # A seasonal AR factor leaves a unit root in place, but costs the test most of its power.
        seasonal = fit.params.iloc[: fit.arma_count].filter(regex="^sar").to_numpy()
        factor = ar_polynomial(seasonal, fit.process.period)
        errors = apply_polynomial(np.convolve(fit.process.difference, factor), errors)
        if np.isfinite(errors).sum() < FEWEST_ROWS:
            return Finding()
        X = apply_polynomial(fit.process.difference, fit.regressors().to_numpy())
        # Only a fit that ignores the errors' memory can bend β to make them look stationary.
        bent = len(fit.process.ar) == len(fit.process.difference) == 1 and not fit.y_lags
        count = stochastic_count(X) if bent else 0
        return Finding(dickey_fuller(errors, count, has_trend(X), sparing=True).pvalue)

    def drift(self) -> Finding:
        """The t test of a straight line added to the whitened regression."""
        fit, difference = self.fit, self.fit.process.difference
        if fit.process.d + fit.process.seasonal_d > 1:
            return Finding()
        findings = [self._added(self.w, self.whitened, fit.whiten(self.time))]
        if len(difference) > 1:  # an AR root near 1 can hide a drift from the innovations
            plain = fit.errors.to_numpy(), fit.regressors().to_numpy(), self.time
            findings.append(self._added(*(apply_polynomial(difference, each) for each in plain)))
        return smallest(findings)

    def _added(self, y: Array, X: Array, line: Array) -> Finding:
        data = np.column_stack([X, line, y])
        data[np.isnan(data).any(axis=1)] = np.nan
        spare = np.isfinite(data[:, -1]).sum() - data.shape[1]
        if spare < 3 or explains(data[:, :-2], data[:, -2]):
            return Finding()
        data = filtered(self._whitener(left_over(data[:, -1], data[:, :-1])), data)
        return Finding(f_test(data[:, -1], data[:, :-2], data[:, -2:-1]))

    def outliers(self, level: float) -> Finding:
        """The largest innovation against the others, as a t statistic; and all rows that fail."""
        size = np.abs(self.w)
        # Leave the wildest out of the scale, or several outliers would hide one another.
        ordinary = size < 4.5 * _robust_sd(self.w)
        df = ordinary.sum() - ordinary - self.whitened.shape[1]
        if df.min() < 3:
            return Finding()
        scale = np.sqrt(((size[ordinary] ** 2).sum() - ordinary * size**2) / df)
        pvalues = np.minimum(2 * self.n * special.stdtr(df, -size / scale), 1.0)
        failing = np.flatnonzero(pvalues < level)
        return Finding(float(np.nanmin(pvalues)), failing[np.argsort(-size[failing])])


def _robust_sd(values: Array) -> float:
    size = np.abs(values)
    return np.nanmedian(size[size > 1e-9]) / special.ndtri(0.75)


def _dependence(values: Array, X: Array) -> float:
    used = ~np.isnan(values) & ~np.isnan(X).any(axis=1)
    if used.sum() < 3 * (X.shape[1] + 1):
        return np.nan
    values, X = values[used] - values[used].mean(), X[used]
    basis = basis_of((X - X.mean(axis=0))[:, np.ptp(X, axis=0) > 1e-9 * np.abs(X).max(axis=0)])
    return _chi_square(len(values) * (basis.T @ values) ** 2 / (values @ values))
