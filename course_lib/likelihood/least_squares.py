"""Least squares on a checked sample."""

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, Sample, whole_number
from course_lib.likelihood.design import orthonormalise, require_rows, with_deterministic
from course_lib.results.fit import series_of
from course_lib.results.least_squares_fit import OLSFit
from course_lib.results.signal import Signal
from course_lib.series.process import Process


def gaussian_llf(rss: float | Array, n: int, log_det: float = 0.0) -> float:
    with np.errstate(divide="ignore"):
        return float(-(n * (np.log(2 * np.pi * rss / n) + 1) + log_det) / 2)


def least_squares(sample: Sample, intercept: bool = True, hac_lags: int | None = None) -> OLSFit:
    X, names = with_deterministic(sample, intercept)
    used, k = sample.complete, len(names)
    n, y = int(used.sum()), sample.y[used]
    require_rows(n, k + 1)
    # The QR factorisation that checks the columns has already solved the regression.
    basis = orthonormalise(y, X[used], names)
    rss, total = basis.residual @ basis.residual, ((y - intercept * y.mean()) ** 2).sum()
    design = np.zeros(X.shape)
    design[used] = basis.q
    method, middle = "Ordinary least squares", rss / (n - k) * np.eye(k)
    if hac_lags is not None:
        from statsmodels.stats.sandwich_covariance import S_hac_simple

        scores = np.zeros(X.shape)
        scores[used] = basis.q * basis.residual[:, None]
        middle = S_hac_simple(scores, whole_number(hac_lags, "hac_lags", 0, n - 1))
        method += f", Newey–West standard errors ({hac_lags} lags)"
    params = pd.Series(basis.ols, index=names, dtype=float)
    slopes = k - intercept
    return OLSFit(
        method=method,
        params=params,
        covariance=basis.to_user @ middle @ basis.to_user.T,
        sigma2=float(rss / (n - k)),
        nobs=n,
        llf=gaussian_llf(rss, n),
        parameter_count=k + 1,
        df_resid=n - k,
        rsquared=float(1 - rss / total),
        rsquared_adj=float(1 - rss / total * (n - intercept) / (n - k)),
        fvalue=float((total - rss) / slopes / (rss / (n - k))) if slopes and rss else np.nan,
        design=design,
        doubts=["The model fits y exactly, so its tests mean nothing."] * basis.exact_fit,
        **series_of(sample, Signal.linear(params.to_dict(), sample.names), Process()),
    )
