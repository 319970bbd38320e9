"""Ordinary least squares, with classical or Newey–West standard errors."""

from course_lib.data.inputs import SeriesLike, TableLike, prepare
from course_lib.likelihood.least_squares import least_squares
from course_lib.results.least_squares_fit import OLSFit
from course_lib.results.newey_west import HacLags


def ols(
    y: SeriesLike, X: TableLike = None, *, intercept: bool = True, hac_lags: HacLags | None = None
) -> OLSFit:
    """β̂ = (X′X)⁻¹X′y, with standard errors that assume uncorrelated errors.

    With `hac_lags` they are Newey and West's instead: Bartlett weights over that many lags, no
    prewhitening and no small-sample factor. "auto" takes ⌊4·(n/100)^(2/9)⌋ lags. Rows with NaN
    keep their place in time.

    It warns if the lags would catch under 55% of a slope's variance, or if a coefficient rests on
    fewer than 8 rows. Under 4, as for a pulse, the usual standard error stands if it is larger.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> ols(sales["company"], sales["industry"]).params.round(4).to_dict()
    {'intercept': -1.4548, 'industry': 0.1763}
    """
    fit = least_squares(prepare(y, X), intercept).announced()
    return fit if hac_lags is None else fit.with_newey_west(hac_lags)
