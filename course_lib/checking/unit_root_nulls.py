"""The distributions of the ADF and KPSS statistics where no published table applies.

The tables are for long series, with a constant or a straight line and at most five other series.
Anything else that can bend towards a random walk, such as a step, shifts the distribution. It is
then simulated, for the regressors at hand and with a fixed seed.
"""

from functools import lru_cache

import numpy as np

from course_lib.checking.screening import basis_of
from course_lib.data.inputs import Array

DRAWS = 2000
# The distributions have settled by this length, so longer regressors are averaged down to it.
MOST_ROWS = 200
# Columns that take up less of a random walk's variance than this leave the tables as they are.
NEGLIGIBLE_SHARE = 0.05


def polynomial_in_time(rows: int, terms: str) -> Array:
    """The columns for statsmodels' "n" (none), "c" (a constant) or "ct" (a straight line)."""
    return np.vander(np.linspace(-1, 1, rows), {"n": 0, "c": 1, "ct": 2}[terms])


def bends_like_a_walk(X: Array, terms: str) -> bool:
    """Whether X would fit a material share of a random walk, beyond what `terms` fit."""
    n = len(X)

    def variance_fitted(columns: Array) -> float:
        return float((basis_of(columns)[::-1].cumsum(axis=0) ** 2).sum())

    line = polynomial_in_time(n, terms)
    left = n * (n + 1) / 2 - variance_fitted(line)
    return variance_fitted(np.hstack([line, X])) - variance_fitted(line) > NEGLIGIBLE_SHARE * left


def dickey_fuller_statistics(z: Array, lags: int, terms: str = "c") -> Array:
    """The t statistic of the test regression with `lags` lagged changes, for each column of z."""
    change, rows = np.diff(z, axis=0), len(z) - lags - 1
    lagged = [change[lags - lag :][:rows] for lag in range(1, lags + 1)]
    data = np.stack([*lagged, z[lags:-1], change[lags:]]).transpose(2, 0, 1)
    line = basis_of(polynomial_in_time(rows, terms))
    data = data - data @ line @ line.T
    # The last row of the Cholesky factor holds the last regressor's effect and the residuals' size.
    last = np.linalg.cholesky(data @ data.transpose(0, 2, 1))[:, -1]
    return last[:, -2] / last[:, -1] * np.sqrt(rows - lags - 1 - line.shape[1])


def kpss_statistics(z: Array) -> Array:
    """For every column at once, with the bandwidth of Hobijn, Franses and Ooms (1998)."""
    n, z = len(z), z - z.mean(axis=0)
    gamma = np.fft.irfft(np.abs(np.fft.rfft(z, 2 * n, axis=0)) ** 2, axis=0)[:n] / n
    lags, near = np.arange(n)[:, None], slice(1, int(n ** (2 / 9)) + 1)
    ratio = 2 * (lags * gamma)[near].sum(axis=0) / (gamma[0] + 2 * gamma[near].sum(axis=0))
    width = np.minimum(np.floor(1.1447 * np.cbrt(n * ratio**2)), n - 1)
    long_run = 2 * (np.maximum(1 - lags / (width + 1), 0) * gamma).sum(axis=0) - gamma[0]
    return (z.cumsum(axis=0) ** 2).sum(axis=0) / (n**2 * long_run)


def dickey_fuller_null(calendar: Array, others: int, lags: int, terms: str) -> Array:
    """Draws of the statistic for a random walk regressed on `calendar` and on other walks."""
    if len(calendar) > MOST_ROWS:
        lags = 0  # in a long series they make no difference
    basis = _thinned_basis(calendar)
    return _walks_on(basis.tobytes(), basis.shape, others, lags, terms)


@lru_cache(maxsize=64)
def _walks_on(columns: bytes, shape: tuple[int, ...], others: int, lags: int, terms: str) -> Array:
    """The basis comes as bytes so that the draws can be kept: many fits share one calendar."""
    basis = np.frombuffer(columns).reshape(shape)
    walks = np.random.default_rng(0).normal(size=(DRAWS, others + 1, len(basis))).cumsum(axis=2)
    walks = walks - walks @ basis @ basis.T
    y, X = walks[:, 0, :, None], walks[:, 1:].transpose(0, 2, 1)
    if others:
        y = y - X @ np.linalg.solve(X.transpose(0, 2, 1) @ X, X.transpose(0, 2, 1) @ y)
    return dickey_fuller_statistics(y[:, :, 0].T, lags, terms)


def kpss_null(X: Array) -> Array:
    """Draws of the statistic for white noise regressed on X."""
    basis = _thinned_basis(X)
    noise = np.random.default_rng(0).normal(size=(len(basis), DRAWS))
    return kpss_statistics(noise - basis @ (basis.T @ noise))


def _thinned_basis(X: Array) -> Array:
    """Orthonormal columns on at most `MOST_ROWS` rows, less any that averaging wipes out."""
    basis = basis_of(X)
    if len(X) <= MOST_ROWS:
        return basis
    blocks = np.array_split(basis, MOST_ROWS)
    means = np.array([block.mean(axis=0) for block in blocks]) * np.sqrt(len(X) / MOST_ROWS)
    directions, sizes, _ = np.linalg.svd(means, full_matrices=False)
    return directions[:, sizes > 0.5]
