"""Climb from one starting point to the nearest peak of the likelihood."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import optimize

from course_lib.data.inputs import Array
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.profile import Likelihood, Profile

STEP = 1e-7
# A climb that comes this close to a peak already found would only find it again.
SAME_PEAK = 0.05
# Nor is it worth going on while far below such a peak, and gaining on it too slowly.
FAR_BEHIND, STEPS_TO_CATCH_UP = 3.0, 2
# In a series this short, peaks are many and there is time for more starts and more patience.
SHORT_SERIES, STEPS_IF_SHORT = 120, 5


class Peak(NamedTuple):
    loss: float
    point: Array
    beta: Array


class Arrived(Exception):
    """Stops an optimiser early."""


def _pointless(current: Peak, likely_gain: float, known: Peak) -> bool:
    behind = current.loss - known.loss
    if behind > FAR_BEHIND + likely_gain:
        return True
    return behind >= 0 and np.abs(current.point - known.point).max() < SAME_PEAK


def _full_steps(
    loss_and_gradient: Callable[[Array], tuple[float, Array]], size: int, precision: float
) -> tuple[Array, bool]:
    """BFGS from the origin with no line search, while that works; and whether it arrived.

    Near a peak it nearly always does, and SciPy's own set-up would cost as much as these steps.
    """
    point, inverse = np.zeros(size), np.eye(size)
    loss, gradient = loss_and_gradient(point)
    for _ in range(4 + 2 * size):
        if np.abs(gradient).max() < precision:
            return point, True
        step = -inverse @ gradient
        if step @ step > 1:
            break
        lower, next_gradient = loss_and_gradient(point + step)
        bend = step @ (change := next_gradient - gradient)
        if lower >= loss or bend <= 0:
            break
        turn = np.eye(size) - np.outer(step, change) / bend
        inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
        point, loss, gradient = point + step, lower, next_gradient
    return point, False


class Climb:
    """One ascent. It remembers the best point seen, so it never ends lower than it began."""

    def __init__(self, likelihood: Likelihood, orders: Orders, start: Array):
        self.likelihood, self.orders = likelihood, orders
        self.best = Peak(np.inf, start, np.empty(0))
        self._last: tuple[bytes, Profile | None] = (b"?", None)
        self._slopes: tuple[bytes, Array] = (b"?", np.empty(0))
        self._nudges = STEP * np.eye(len(start))
        self.at(start)

    def at(self, point: Array) -> Profile | None:
        """The profile at a point; None where it is too near a unit root to compute."""
        if point.tobytes() != self._last[0]:
            profile = None
            with suppress(np.linalg.LinAlgError, ValueError, OverflowError):
                profile = self.likelihood.profile(self.orders, point)
                if (loss := profile.loss) < self.best.loss:
                    self.best = Peak(loss, point.copy(), profile.beta)
            self._last = (point.tobytes(), profile)
        return self._last[1]

    def jacobian(self, point: Array) -> Array:
        # β is at its optimum, so holding it fixed does not change the gradient.
        if point.tobytes() != self._slopes[0]:
            here = self.at(point)
            if here is None:
                raise Arrived
            nudged = point + self._nudges
            slopes = self.likelihood.weighted_at(self.orders, nudged, here.beta) - here.weighted
            self._slopes = (point.tobytes(), slopes / STEP)
        return self._slopes[1]

    def scout(self, known: Sequence[Peak]) -> Peak:
        """Levenberg–Marquardt: quick to get near a peak, though slow over the last stretch."""
        if (first := self.at(self.best.point)) is None:
            return self.best
        wall, trail = 1e3 * first.weighted, [self.best.loss]
        steps = STEPS_IF_SHORT if first.nobs < SHORT_SERIES else STEPS_TO_CATCH_UP

        def residuals(point: Array) -> Array:
            profile = self.at(point)
            if self.best.loss < trail[-1]:
                trail.append(self.best.loss)
                likely_gain = steps * (trail[-2] - trail[-1])
                if any(_pointless(self.best, likely_gain, peak) for peak in known):
                    raise Arrived
            return wall if profile is None else profile.weighted

        size = len(self.best.point)
        with suppress(Arrived, np.linalg.LinAlgError):
            optimize.leastsq(
                residuals,
                self.best.point,
                Dfun=self.jacobian,
                col_deriv=True,
                full_output=True,  # or it warns when it uses up maxfev, which is intended
                ftol=4e-3 / first.nobs,
                maxfev=12 + 4 * size,
                factor=1.0,
                diag=np.ones(size),
            )
        return self.best

    def principal_axes(self, point: Array) -> Array:
        """Directions in the columns, each about one standard error long (and at most 1)."""
        slopes, here = self.jacobian(point), self.at(point)
        assert here
        curvatures, directions = np.linalg.eigh(slopes @ slopes.T / here.weighted_variance)
        return directions / np.sqrt(np.maximum(curvatures, 1.0))

    def finish(self, precision: float) -> Peak:
        """Go on to the top, to within `precision` standard errors."""
        with suppress(Arrived, np.linalg.LinAlgError):
            # A curved ridge outdates the axes, so a long climb stops now and then to renew them.
            for _ in range(20):
                before = self.best.loss
                if self._bfgs(precision) or before - self.best.loss < precision / 10:
                    break
        return self.best

    def _bfgs(self, precision: float) -> bool:
        origin = self.best.point
        axes, trail = self.principal_axes(origin), [self.best.loss]

        def loss_and_gradient(move: Array) -> tuple[float, Array]:
            point = origin + axes @ move
            profile = self.at(point)
            trail.append(self.best.loss)
            if len(trail) > 6 and trail[-6] - trail[-1] < precision**2:
                raise Arrived  # what is left to gain is lost in rounding
            if profile is None:
                return trail[0] + 1e6, np.zeros(len(move))
            gradient = self.jacobian(point) @ profile.weighted / profile.weighted_variance
            return profile.loss, axes.T @ gradient

        start, arrived = _full_steps(loss_and_gradient, len(origin), precision)
        options = {"gtol": precision, "maxiter": 4 + 2 * len(origin)}
        return (
            arrived
            or optimize.minimize(loss_and_gradient, start, jac=True, options=options).success
        )
