"""Check the regressors and make them orthonormal, so that no result depends on their units."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from course_lib.data.inputs import Array, Sample, require_switches
from course_lib.data.tables import require_unique

ROUNDING = 16 * np.finfo(float).eps


def with_deterministic(
    sample: Sample, intercept: bool, drift: bool = False
) -> tuple[Array, list[str]]:
    """The regressors after a column of ones and a column 1, 2, …, n, where those are wanted."""
    require_switches(intercept=intercept)
    n = len(sample.y)
    added = {"intercept": np.ones(n)} if intercept else {}
    if drift:
        added["drift"] = np.arange(1.0, n + 1)
    names = [*added, *sample.names]
    require_unique(names)
    return np.column_stack([*added.values(), sample.X]), names


def require_rows(usable: int, needed: int) -> None:
    if usable < needed:
        raise ValueError(
            f"Too few rows: this model needs at least {needed} usable rows, and {max(usable, 0)} "
            "are left after lags, differencing and gaps. Lower the order, or use fewer regressors."
        )


@dataclass(frozen=True, eq=False)
class Basis:
    """A regression of y on X restated as one of `residual` on the orthonormal columns `q`.

    Coefficients b there stand for `beta(b)` in the original.
    """

    q: Array
    to_user: Array
    ols: Array
    residual: Array
    exact_fit: bool

    def solve(self, white: Array) -> tuple[Array, Array, Array]:
        """From filtered [q, residual]: b, the covariance of β for σ² = 1, and the new residuals."""
        norms = np.linalg.norm(white[:, :-1], axis=0)
        inverse = np.linalg.pinv(white[:, :-1] / norms) / norms[:, None]
        b, spread = inverse @ white[:, -1], self.to_user @ inverse
        return b, spread @ spread.T, white[:, -1] - white[:, :-1] @ b

    def beta(self, b: Array) -> Array:
        return self.ols + self.to_user @ b

    def require_noise(self) -> None:
        if self.exact_fit:
            raise ValueError(
                "The model fits y exactly, which leaves no errors to describe. Remove any "
                "regressor computed from y, and check that y is not constant after differencing."
            )


def orthonormalise(y: Array, X: Array, names: list[str], magnitudes: Array | None = None) -> Basis:
    """`magnitudes` are the sizes of [X, y] before differencing, which set their rounding error."""
    columns, k = np.column_stack([X, y]), len(names)
    differenced = magnitudes is not None
    noise = ROUNDING * (np.abs(columns).max(axis=0) if magnitudes is None else magnitudes)
    centres = np.zeros(k + 1)
    if names[:1] == ["intercept"] and (X[:, 0] == 1).all():
        centres[1:] = columns[:, 1:].mean(axis=0)
    columns = columns - centres
    spread = np.sqrt((columns**2).mean(axis=0))
    for j in np.flatnonzero(spread[:k] <= noise[:k])[:1]:
        raise ValueError(
            f"Differencing removes {names[j]!r} altogether. Drop it, or difference less."
            if differenced
            else f"Column {names[j]!r} is constant on the rows used. Drop it: the intercept is "
            "added for you."
        )
    q, r = np.linalg.qr(columns[:, :k] / spread[:k])
    tolerance = np.sqrt(len(y)) * max(1e-9, (noise[:k] / spread[:k]).max(initial=0))
    for j in np.flatnonzero(np.abs(np.diag(r)) < tolerance)[:1]:
        weights = solve_triangular(r[:j, :j], r[:j, j])
        partners = [names[i] for i in np.flatnonzero(np.abs(weights) > 1e-6)]
        raise ValueError(
            f"Column {names[j]!r} is collinear with {partners}"
            f"{' after differencing' if differenced else ''}. Drop one of them."
        )
    to_user = np.linalg.inv(r) / spread[:k, None]
    to_user[:1] -= centres[:k] @ to_user
    projection = q.T @ columns[:, k]
    ols, residual = to_user @ projection, columns[:, k] - q @ projection
    ols[:1] += centres[k]
    exact_fit = np.sqrt((residual**2).mean()) <= max(noise[k], 1e-13 * spread[k])
    return Basis(q, to_user, ols, residual, bool(exact_fit))
