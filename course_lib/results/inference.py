"""Tests and standard errors that need nothing but a fit's own numbers."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from course_lib.data.inputs import Array, whole_number

HacLags: TypeAlias = int | Literal["auto"]


class Verdict(NamedTuple):
    """A test statistic and its p-value."""

    statistic: float
    pvalue: float


def information_criteria(llf: float, count: int, nobs: int) -> dict[str, float]:
    """AIC, AICc and BIC for a model with `count` parameters, σ² among them."""
    aic, spare = -2 * llf + 2 * count, nobs - count - 1
    aicc = aic + 2 * count * (count + 1) / spare if spare > 0 else np.inf
    return {"aicc": aicc, "aic": aic, "bic": -2 * llf + count * float(np.log(nobs))}


def wald_f(estimates: Array, covariance: Array, df_resid: int | None) -> Verdict:
    """F = b′V⁻¹b / m for m estimates; without `df_resid`, m·F is taken as χ² on m."""
    se, m = np.sqrt(np.diag(covariance)), len(estimates)
    if not m or not (se > 0).all():
        return Verdict(np.nan, np.nan)
    t = estimates / se
    f = t @ np.linalg.lstsq(covariance / np.outer(se, se), t)[0] / m
    tail = special.fdtrc(m, df_resid, f) if df_resid else special.chdtrc(m, m * f)
    return Verdict(float(f), float(tail))


def newey_west_lags(lags: HacLags, n: int) -> int:
    """The lags asked for; "auto" is Newey and West's (1994) rule, ⌊4·(n/100)^(2/9)⌋."""
    if isinstance(lags, str):
        if lags != "auto":
            raise ValueError(f'hac_lags must be a whole number or "auto", not {lags!r}.')
        return min(int(4 * (n / 100) ** (2 / 9)), n - 1)
    return whole_number(lags, "hac_lags", 0, n - 1)


def newey_west(X: Array, residuals: Array, lags: int) -> Array:
    """(X′X)⁻¹ S (X′X)⁻¹, where S sums the products of X·e over `lags` with Bartlett's weights.

    A row whose residual is NaN keeps its place in time and adds nothing.
    """
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    q, r = np.linalg.qr(np.where(np.isnan(residuals)[:, None], 0.0, X))
    inverse = np.linalg.inv(r)
    return inverse @ S_hac_simple(q * np.nan_to_num(residuals)[:, None], lags) @ inverse.T
