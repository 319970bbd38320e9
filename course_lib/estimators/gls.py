"""Generalised least squares when the errors' covariance is known up to a factor."""

import numpy as np
import pandas as pd
from scipy import linalg

from course_lib.data.inputs import Array, SeriesLike, TableLike, prepare
from course_lib.data.tables import as_frame, numbers
from course_lib.likelihood.design import orthonormalise, require_rows, with_deterministic
from course_lib.likelihood.least_squares import gaussian_llf
from course_lib.results.fit import series_of
from course_lib.results.least_squares_fit import GLSFit
from course_lib.results.signal import Signal
from course_lib.series.process import Process


def gls(y: SeriesLike, X: TableLike, gamma: Array, *, intercept: bool = True) -> GLSFit:
    """β̂ = (X′Γ⁻¹X)⁻¹X′Γ⁻¹y for Cov(η) = σ²Γ, with σ² estimated from the whitened residuals.

    `gamma` is the n × n matrix Γ. To forecast h steps, give one with n + h rows.

    >>> gls([1.0, 2.0, 6.0], None, np.diag([1.0, 1.0, 2.0])).params.round(1).to_dict()
    {'intercept': 2.4}
    """
    sample, table = prepare(y, X), as_frame(gamma, "gamma")[0]
    gamma = numbers(table, table.index)
    if not len(sample.y) <= len(gamma) == gamma.shape[1]:
        raise ValueError(f"gamma must be square with {len(sample.y)} rows, not {gamma.shape}.")
    design, names = with_deterministic(sample, intercept)
    used, k = np.flatnonzero(sample.complete), len(names)
    require_rows(len(used), k + 1)
    try:
        if not np.abs(gamma - gamma.T).max() <= 1e-8 * np.abs(gamma).max():
            raise np.linalg.LinAlgError
        factor = np.linalg.cholesky(gamma[np.ix_(used, used)])
    except np.linalg.LinAlgError:
        raise ValueError("gamma must be finite, symmetric and positive definite.") from None
    basis = orthonormalise(sample.y[used], design[used], names)
    basis.require_noise()
    white = linalg.solve_triangular(factor, np.column_stack([basis.q, basis.residual]), lower=True)
    b, covariance, innovations = basis.solve(white)
    rss, params = innovations @ innovations, pd.Series(basis.beta(b), index=names, dtype=float)
    fields = series_of(sample, Signal.linear(params.to_dict(), sample.names), Process())
    fields["resid"].iloc[used] = innovations
    return GLSFit(
        method="Generalised least squares, Γ known",
        params=params,
        covariance=rss / (len(used) - k) * covariance,
        sigma2=float(rss / (len(used) - k)),
        nobs=len(used),
        llf=gaussian_llf(rss, len(used), 2 * np.log(np.diag(factor)).sum()),
        parameter_count=k + 1,
        df_resid=len(used) - k,
        gamma=gamma,
        **fields,
    )
