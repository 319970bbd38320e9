import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.stattools import pacf

import course_lib as cl


@pytest.mark.parametrize("seed", range(5))
def test_swapping_the_series_mirrors_the_ccf(seed):
    x, y = cl.simulate_arima(40, 0.7, paths=2, seed=seed).T
    x[:seed], y[10 : 10 + seed] = np.nan, np.nan
    assert cl.ccf(x, y).tolist() == cl.ccf(y, x).tolist()[::-1]


def test_the_ccf_divides_by_n_at_every_lag():
    x = np.r_[1.0, np.zeros(8), -1.0]
    assert cl.ccf(x, x, 9)[[-9, 0, 9]].tolist() == approx([-0.5, 1, -0.5])


def test_the_ccf_keeps_gaps_in_place():
    x = cl.simulate_arima(303, seed=1)
    y = x[:-3].copy()
    y[5::7] = np.nan
    assert cl.ccf(x[3:], y)[-3] > 0.95


def test_the_pacf_is_durbin_levinsons_and_stays_within_one():
    z = np.sin(np.arange(60) / 2) + cl.simulate_arima(60, sigma=0.01, seed=1)
    assert cl.pacf(z, 25).tolist() == approx(pacf(z, 25, method="ywm")[1:])
    assert cl.pacf(z, 25).abs().max() < 1 < np.abs(pacf(z, 25)).max()


def test_bad_arguments():
    with pytest.raises(ValueError, match="at most 9"):
        cl.acf(np.arange(10), 10)
    with pytest.raises(ValueError, match="'x' is constant"):
        cl.ccf(np.ones(30), np.arange(30))
