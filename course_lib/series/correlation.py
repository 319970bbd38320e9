"""Sample autocorrelations and cross-correlations, with R's conventions."""

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, SeriesLike, prepare, prepare_pair, warn, whole_number


def _lagged_sums(a: Array, b: Array, lags: Array) -> Array:
    """Σ a[t + h]·b[t] at each lag h."""
    n = len(a)
    return np.array(
        [(a[max(h, 0) : n + min(h, 0)] * b[max(-h, 0) : n - max(h, 0)]).sum() for h in lags]
    )


def pair_counts(a: Array, b: Array, lags: Array) -> Array:
    """How many times both a[t + h] and b[t] were observed, at each lag h."""
    return _lagged_sums(~np.isnan(a), ~np.isnan(b), lags)


def _correlations(a: Array, b: Array, lags: Array) -> Array:
    a_scores, b_scores = (np.nan_to_num((v - np.nanmean(v)) / np.nanstd(v)) for v in (a, b))
    pairs = pair_counts(a, b, lags)
    divisor = np.where(pairs > 0, pairs + np.abs(lags), np.nan)  # n, if there are no gaps
    return np.clip(_lagged_sums(a_scores, b_scores, lags) / divisor, -1, 1)


def acf(series: SeriesLike, max_lag: int = 20) -> pd.Series:
    """ρ̂(h) = Σ (z[t + h] − z̄)(z[t] − z̄) / Σ (z[t] − z̄)² for h = 0 … max_lag.

    Gaps stay where they are. Each lag's sum is then scaled up for the pairs that it lacks, as by
    R's `na.pass`; a lag with no pairs at all is NaN.

    >>> acf([1.0, 2.0, 3.0, 4.0], 1).round(2).tolist()
    [1.0, 0.25]
    """
    z = prepare(series).y
    lags = np.arange(whole_number(max_lag, "max_lag", 1, int(np.isfinite(z).sum()) - 1) + 1)
    return pd.Series(np.r_[1.0, _correlations(z, z, lags[1:])], name="acf").rename_axis("lag")


def pacf(series: SeriesLike, max_lag: int = 20) -> pd.Series:
    """Partial autocorrelations for h = 1 … max_lag by Durbin–Levinson, always within [−1, 1].

    With gaps, the autocorrelations may fit no stationary series beyond some lag. The PACF is NaN
    from there on.

    >>> pacf([1.0, 2.0, 3.0, 4.0], 1).round(2).tolist()
    [0.25]
    """
    partials = partials_of(acf(series, max_lag))
    valid = (partials.abs() <= 1).cummin()
    if not valid.all():
        warn(f"The gaps leave too few pairs for a PACF from lag {valid.idxmin()}. Lower max_lag.")
    return partials.where(valid)


def partials_of(autocovariances: pd.Series) -> pd.Series:
    """The PACF implied by autocovariances (or autocorrelations) that start at lag 0."""
    # statsmodels takes a second or two to import, so it is fetched when first needed.
    from statsmodels.tsa.stattools import levinson_durbin

    partials = levinson_durbin(autocovariances.to_numpy(), len(autocovariances) - 1, isacov=True)[2]
    return pd.Series(partials, name="pacf").rename_axis("lag").iloc[1:]


def ccf(x: SeriesLike, y: SeriesLike, max_lag: int = 20) -> pd.Series:
    """corr(x[t + h], y[t]) for h = −max_lag … max_lag: **x leads y at negative h**, as in R.

    Sums of products are divided by n. With gaps, a pair with a missing member is left out of
    the sum and of n, again as in R.

    >>> x = np.random.default_rng(0).normal(size=200)
    >>> int(ccf(x[3:], x[:-3]).idxmax())  # y repeats x three steps later
    -3
    """
    sample = prepare_pair(y, x)
    most = whole_number(max_lag, "max_lag", 0, len(sample.y) - 1)
    lags = pd.RangeIndex(-most, most + 1, name="lag")
    return pd.Series(_correlations(sample.X[:, 0], sample.y, lags.to_numpy()), lags, name="ccf")


def effective_rows(a: Array, b: Array, lags: Array) -> Array:
    """The n for which 1/√n is each correlation's standard error under white noise."""
    return np.maximum(pair_counts(a, b, lags) + np.abs(lags), 1)
