import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import course_lib as cl
from course_lib.homework import checks


@pytest.mark.parametrize(
    ("given", "expected", "agree"),
    [
        (0.3333, 1 / 3, True),
        (0.333, 1 / 3, True),
        (0.33, 1 / 3, False),
        (0.3334, 1 / 3, False),
        (1230, 1234.5, True),
        (1200, 1234.5, False),
        (pd.Series([0.012, 667]), [0.01234, 2000 / 3], True),
        ([np.array([2]), 1], (2, 1), True),
        (2, [2, 2], False),
        (np.nan, 1, False),
        (None, 0, False),
        (..., 0, False),
    ],
)
def test_sensible_rounding_is_accepted_and_nothing_else(given, expected, agree):
    assert checks.close(given, expected) == agree


@pytest.mark.filterwarnings("ignore:::statsmodels")
def test_an_estimate_from_statsmodels_is_accepted_but_not_one_by_ols():
    us = cl.load("us_change")
    y, x = us["Unemployment"], us["Production"]
    ours, plain = cl.arima_errors(y, x, (1, 0, 1)), cl.ols(y, x)
    theirs = sm.tsa.ARIMA(y.to_numpy(), x.to_numpy(), (1, 0, 1)).fit(cov_type="approx")
    expected = ours.params["Production"], ours.bse["Production"]
    checks.require_estimate([theirs.params[1], theirs.bse[1]], *expected)
    with pytest.raises(AssertionError, match="Expected"):
        checks.require_estimate([plain.params["Production"], plain.bse["Production"]], *expected)
