"""Exact whitening of ARMA errors in O(n) operations, after Ansley (1979).

Leave the first p values of η alone and apply φ(B) to the rest. What remains is a moving average,
so its covariance matrix Ω is banded. With the Cholesky factor Ω = LL′, multiplying by L⁻¹ finishes
the job. Throughout, `ar` and `ma` are the polynomials φ(B) and θ(B), and σ² = 1.
"""

import math
from array import array
from collections.abc import Sequence
from operator import mul

import numpy as np
from scipy.linalg import lapack
from scipy.signal import lfilter

from course_lib.data.inputs import Array


def apply_ar(columns: Array, ar: Array) -> Array:
    """φ(B) down each column, leaving the first p rows as they are."""
    p = len(ar) - 1
    # One convolution serves all the columns laid end to end: only their first p rows get mixed.
    joined = np.correlate(columns.ravel(order="F"), ar[::-1], "full")[: columns.size]
    filtered = joined.reshape(columns.shape, order="F")
    filtered[:p] = columns[:p]
    return filtered


def covariance_band(ar: Array, ma: Array, rows: int) -> Array:
    """Ω in LAPACK's band layout: entry [h, t] is the covariance of rows t and t + h."""
    return _as_band([_band_entries(ar, ma, rows)], rows)


def _as_band(blocks: list[bytes], rows: int) -> Array:
    return np.frombuffer(bytearray().join(blocks)).reshape(len(blocks) * rows, -1).T


def _band_entries(ar: Array, ma: Array, rows: int) -> bytes:
    # The polynomials are so short that lists are faster than arrays here.
    phi, theta = [-value for value in ar.tolist()[1:]], ma.tolist()
    p, q = len(phi), len(theta) - 1
    width, first = max(p, q + 1), array("d")
    if p:
        psi: list[float] = []
        for value in theta:
            psi.append(value + sum(map(mul, phi, reversed(psi))))
        # cross[h] is the covariance of η[t] with φ(B)η[t + h].
        cross = [sum(map(mul, theta[h:], psi)) for h in range(max(p, q) + 1)]
        gamma = _autocovariances(phi, cross)
        for t in range(min(p, rows)):
            first.fromlist(gamma[: p - t] + cross[p - t : width])
    later = np.correlate(ma, ma, "full")[q:].tobytes().ljust(8 * width, b"\0")
    return first.tobytes() + later * (rows - p)


def _autocovariances(phi: list[float], cross: list[float]) -> list[float]:
    """γ(0) … γ(p) from the Yule–Walker equations, φ(B)γ(h) = cross[h] with γ(−h) = γ(h)."""
    # statsmodels' arma_acovf agrees, but takes longer than all the rest of a likelihood.
    size = len(phi) + 1
    if size <= 3:  # the commonest orders, solved by hand
        (a, b), (c0, c1, c2) = [*phi, 0.0][:2], [*cross, 0.0][:3]
        if determinant := (1 + b) * (1 - b - a) * (1 - b + a):
            variance = ((c0 + b * c2) * (1 - b) + a * (1 + b) * c1) / determinant
            first = (c1 + a * variance) / (1 - b)
            return [variance, first, a * first + b * variance + c2][:size]
    equations = [[0.0] * size for _ in range(size)]
    terms = [(0, -1.0), *((lag, value) for lag, value in enumerate(phi, 1) if value)]
    for h, equation in enumerate(equations):
        for lag, value in terms:
            equation[abs(h - lag)] -= value
    return lapack.dgesv(equations, cross[:size])[2].tolist()


def cholesky(band: Array) -> Array:
    factor, failed = lapack.dpbtrf(band, lower=1)
    if failed:
        raise np.linalg.LinAlgError("the AR polynomial is not stationary")
    return factor


def _unsettled_factor(ar: Array, ma: Array, n: int) -> Array:
    """L, as far as it differs from θ(B). Beyond that, a plain recursion is faster."""
    p, q = len(ar) - 1, len(ma) - 1
    if q == 0:
        return cholesky(covariance_band(ar, ma, min(p, n)))
    rows = 100 * q + p
    while 6 * rows < n:
        factor = cholesky(covariance_band(ar, ma, rows))
        if np.abs(factor[: q + 1, -q - 1] - ma).max() < 1e-14:
            return factor
        rows *= 6
    return cholesky(covariance_band(ar, ma, n))


def whiten(columns: Array, ar: Array, ma: Array) -> tuple[Array, float]:
    """Γ^(−1/2) times the columns, and log |Γ|, where Γ is the covariance matrix of the errors."""
    n, p, q = len(columns), len(ar) - 1, len(ma) - 1
    white = apply_ar(columns, ar)
    if p + q == 0:
        return white, 0.0
    if (p, q) == (1, 0) and (share := 1 - float(ar[1]) ** 2) > 0:  # Prais and Winsten's first row
        white[0] *= math.sqrt(share)
        return white, -math.log(share)
    factor = _unsettled_factor(ar, ma, n)
    rows = factor.shape[1]
    white[:rows] = lapack.dtbtrs(factor, white[:rows], "L", overwrite_b=1)[0]
    if q and rows < n:
        state = [-ma[:k:-1] @ white[rows - q + k : rows] for k in range(q)]
        white[rows:] = lfilter([1.0], ma, white[rows:], axis=0, zi=state)[0]
    return white, 2 * np.log(factor[0]).sum()


def whiten_each(series: Array, models: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    """`whiten` for one series under several (ar, ma) of the same order: a row for each.

    The models are laid end to end as one band, because each call costs more than its arithmetic.
    """
    n, p, q = len(series), len(models[0][0]) - 1, len(models[0][1]) - 1
    white = np.array([np.convolve(series, ar)[:n] for ar, _ in models])
    white[:, :p] = series[:p]
    rows = n if q else p
    band = _as_band([_band_entries(ar, ma, rows) for ar, ma in models], rows)
    for lag in range(1, len(band)):  # no covariance between one model's rows and the next's
        band[lag].reshape(-1, rows)[:, -lag:] = 0.0
    factor = cholesky(band)
    white[:, :rows] = lapack.dtbtrs(factor, white[:, :rows].ravel(), "L")[0].reshape(-1, rows)
    return white, 2 * np.log(factor[0]).reshape(-1, rows).sum(axis=1)
