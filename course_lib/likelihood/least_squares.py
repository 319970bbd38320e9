"""Least squares on a checked sample."""

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, Sample
from course_lib.likelihood.design import orthonormalise, require_rows, with_deterministic
from course_lib.results.fit import series_of
from course_lib.results.least_squares_fit import OLSFit
from course_lib.results.signal import Signal
from course_lib.series.process import Process


def gaussian_llf(rss: float | Array, n: int, log_det: float = 0.0) -> float:
    with np.errstate(divide="ignore"):
        return float(-(n * (np.log(2 * np.pi * rss / n) + 1) + log_det) / 2)


def least_squares(sample: Sample, intercept: bool = True) -> OLSFit:
    X, names = with_deterministic(sample, intercept)
    used, k = sample.complete, len(names)
    n, y = int(used.sum()), sample.y[used]
    require_rows(n, k + 1)
    # The QR factorisation that checks the columns has already solved the regression.
    basis = orthonormalise(y, X[used], names)
    rss = basis.residual @ basis.residual
    params = pd.Series(basis.ols, index=names, dtype=float)
    return OLSFit(
        method="Ordinary least squares",
        params=params,
        covariance=rss / (n - k) * basis.to_user @ basis.to_user.T,
        sigma2=float(rss / (n - k)),
        nobs=n,
        llf=gaussian_llf(rss, n),
        parameter_count=k + 1,
        df_resid=n - k,
        doubts=["The model fits y exactly, so its tests mean nothing."] * basis.exact_fit,
        **series_of(sample, Signal.linear(params.to_dict(), sample.names), Process()),
    )
