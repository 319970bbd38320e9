import numpy as np
import pytest
from pytest import approx
from scipy.linalg import toeplitz

import course_lib as cl


@pytest.mark.parametrize(
    ("phi", "theta"), [([], []), ([0.9], []), ([], [0.5, 0.3]), ([0.5, -0.4, 0.3], [0.6])]
)
def test_paths_are_stationary_from_the_first_row(phi, theta):
    paths = cl.simulate_arima(6, phi, theta, sigma=2, paths=60000, seed=1)
    expected = 4 * toeplitz(cl.arma_autocovariance(phi, theta, 5))
    assert np.cov(paths) == approx(expected, abs=0.025 * expected[0, 0])


def test_integration_sums_the_same_draws():
    assert cl.simulate_arima(9, 0.5, d=1, seed=3) == approx(
        cl.simulate_arima(9, 0.5, seed=3).cumsum()
    )


def test_explosive_coefficients_are_refused():
    with pytest.raises(ValueError, match="not stationary"):
        cl.simulate_arima(10, [0.7, 0.4])
