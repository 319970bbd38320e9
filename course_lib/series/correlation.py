"""Sample autocorrelations and cross-correlations, with R's conventions."""

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, SeriesLike, prepare, prepare_pair, whole_number


def _autocorrelations(values: Array, max_lag: int) -> Array:
    # statsmodels takes a second or two to import, so each function fetches it when first called.
    from statsmodels.tsa.stattools import acf as statsmodels_acf

    lags = whole_number(max_lag, "max_lag", 1, int(np.isfinite(values).sum()) - 1)
    return statsmodels_acf(values, nlags=lags, missing="conservative")


def acf(series: SeriesLike, max_lag: int = 20) -> pd.Series:
    """r(h) = Σ (z[t + h] − z̄)(z[t] − z̄) / Σ (z[t] − z̄)² for h = 0 … max_lag.

    Gaps stay where they are; a pair with a missing member is left out of the sum.

    >>> acf([1.0, 2.0, 3.0, 4.0], 1).round(2).tolist()
    [1.0, 0.25]
    """
    return pd.Series(_autocorrelations(prepare(series).y, max_lag), name="acf").rename_axis("lag")


def pacf(series: SeriesLike, max_lag: int = 20) -> pd.Series:
    """Partial autocorrelations for h = 1 … max_lag by Durbin–Levinson, always within [−1, 1].

    >>> pacf([1.0, 2.0, 3.0, 4.0], 1).round(2).tolist()
    [0.25]
    """
    return partials_of(acf(series, max_lag))


def partials_of(autocovariances: pd.Series) -> pd.Series:
    """The PACF implied by autocovariances (or autocorrelations) that start at lag 0."""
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
    (a, has_a), (b, has_b) = _standardised(sample.X[:, 0]), _standardised(sample.y)

    def correlation(h: int) -> float:
        of_a, of_b = slice(max(h, 0), len(a) + min(h, 0)), slice(max(-h, 0), len(a) - max(h, 0))
        pairs = np.count_nonzero(has_a[of_a] & has_b[of_b])
        return (a[of_a] * b[of_b]).sum() / (pairs + abs(h)) if pairs else np.nan

    lags = pd.RangeIndex(-most, most + 1, name="lag")
    return pd.Series(np.clip([correlation(h) for h in lags], -1, 1), index=lags, name="ccf")


def _standardised(values: Array) -> tuple[Array, np.ndarray]:
    return np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values)), ~np.isnan(values)
