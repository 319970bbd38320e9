"""Standard errors from the Hessian of the full likelihood, and the test for an optimum.

The Hessian in (φ, θ, β) need not be formed. The covariance of the searched values is the inverse
Hessian of the profile likelihood, and that of β is its least-squares covariance plus what it
inherits through its dependence on them. This is the block-inverse formula, not an approximation.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from course_lib.data.inputs import Array

# Differences are taken over this fraction of a standard error, and never over more than the limit.
STEP, LONGEST_STEP = 0.005, 3e-4
# At an optimum, a Newton step promises to raise the log-likelihood by less than this.
NEGLIGIBLE_GAIN = 1e-4


def inherited_covariance(
    evaluate: Callable[[Array], tuple[float, Array]], point: Array, loss: float, principal: Array
) -> tuple[Array | None, bool]:
    """`evaluate` gives the loss at a point and the estimates that the point implies.

    `principal` holds orthogonal directions, each roughly one standard error long.

    Returns the covariance that those estimates owe to the point (None if the likelihood does not
    curve down in every direction), and whether the point is an optimum.
    """
    steps = np.minimum(STEP, LONGEST_STEP / np.linalg.norm(principal, axis=0))
    axes = (principal * steps).T
    up, up_estimates = map(np.array, zip(*(evaluate(point + axis) for axis in axes), strict=True))
    down, down_estimates = map(
        np.array, zip(*(evaluate(point - axis) for axis in axes), strict=True)
    )
    bend = up + down - 2 * loss
    hessian = np.diag(bend)
    for i, j in combinations(range(len(point)), 2):
        diagonal = axes[i] + axes[j]
        both = evaluate(point + diagonal)[0] + evaluate(point - diagonal)[0] - 2 * loss
        hessian[i, j] = hessian[j, i] = (both - bend[i] - bend[j]) / 2
    curvatures, directions = np.linalg.eigh(hessian / np.outer(steps, steps))
    slopes = directions.T @ ((up - down) / (2 * steps))
    gain = (slopes**2 / np.maximum(curvatures, 1e-2)).sum() / 2
    at_optimum = bool(gain < NEGLIGIBLE_GAIN and curvatures[0] > -1e-2)
    if curvatures[0] <= 0:
        return None, at_optimum
    spread = (up_estimates - down_estimates).T / (2 * steps) @ directions / np.sqrt(curvatures)
    return spread @ spread.T, at_optimum
