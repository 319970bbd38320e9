"""Set up a regression for the likelihood search, and report the optimum in the user's units."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from course_lib.data.inputs import Array
from course_lib.likelihood.curvature import inherited_covariance
from course_lib.likelihood.design import orthonormalise, require_rows
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.profile import Likelihood
from course_lib.likelihood.roots import doubts_about_roots
from course_lib.likelihood.search import Search
from course_lib.series.filters import apply_polynomial
from course_lib.series.gaps import bridge
from course_lib.series.process import Process


class Dynamics(Protocol):
    """Regressors that depend on further searched values, as a transfer function's do on ω."""

    starts: list[Array]
    column_count: int

    def columns(self, extra: Array) -> Array: ...

    def coefficients(self, extra: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Estimate:
    """`values` lists the ARMA coefficients, the dynamics' own, β, then the dynamic columns'."""

    values: Array
    covariance: Array
    process: Process
    sigma2: float
    llf: float
    nobs: int
    converged: bool
    doubts: list[str]


class Problem:
    """A regression with its differencing fixed, ready to be fitted at any ARMA order."""

    def __init__(
        self,
        y: Array,
        X: Array,
        names: list[str],
        largest: Orders,
        dynamics: Dynamics | None = None,
    ):
        self.dynamics = dynamics
        data = np.column_stack([X, y])
        absent = np.isnan(data).any(axis=1)
        self.nobs = int((~absent).sum()) - largest.lost
        self.other_count = len(names) + 1  # σ² counts too
        if dynamics:
            self.other_count += dynamics.column_count + len(dynamics.starts[0])
        longest_lag = max(
            largest.p + largest.P * largest.period, largest.q + largest.Q * largest.period
        )
        require_rows(self.nobs, max(self.other_count + largest.size + 2, longest_lag + 1))

        self.span = slice(absent.argmin(), len(absent) - absent[::-1].argmin())
        self.absent, self.white_noise = absent[self.span], Orders(0, 0, 0, 0, *largest[4:])
        self.likelihood = Likelihood(self._columns, np.flatnonzero(self.absent), self.nobs)
        magnitudes = np.nanmax(np.abs(data), axis=0) if largest.lost else None
        data = self._without_gaps(self._differenced(data)) if largest.lost else data[~absent]
        self.basis = basis = orthonormalise(data[:, -1], data[:, :-1], names, magnitudes)
        basis.require_noise()
        self.scale = float(np.sqrt(basis.residual @ basis.residual / self.nobs))
        self.fixed = np.zeros((len(self.absent) - largest.lost, len(names) + 1), order="F")
        rows = slice(None) if largest.lost else ~self.absent
        self.fixed[rows] = np.column_stack([basis.q, basis.residual / self.scale])
        self._moving = lru_cache(maxsize=2)(self._with_dynamics)
        self.search = Search(self.likelihood, dynamics.starts if dynamics else ())

    def _differenced(self, columns: Array) -> Array:
        filled = bridge(columns[self.span], self.absent)
        return apply_polynomial(self.white_noise.difference, filled)[self.white_noise.lost :]

    def _without_gaps(self, columns: Array) -> Array:
        """Differenced columns, less whatever the unknown values in the gaps could account for."""
        try:
            return self.likelihood.whiten(self.white_noise, np.empty(0), columns)[0]
        except np.linalg.LinAlgError:
            raise ValueError(
                "Some season is missing in every year, so seasonal differences cannot be taken. "
                "Use D = 0, or shorten the period to leave that season out."
            ) from None

    def _columns(self, extra: Array) -> Array:
        return self._moving(tuple(extra)) if self.dynamics else self.fixed

    def _with_dynamics(self, extra: tuple[float, ...]) -> Array:
        assert self.dynamics
        moving = self._differenced(self.dynamics.columns(np.array(extra)))
        return np.asfortranarray(np.hstack([self.fixed[:, :-1], moving, self.fixed[:, -1:]]))

    def llf(self, orders: Orders) -> float:
        return self._in_user_units(self.search.best(orders).loss)

    def _in_user_units(self, loss: float) -> float:
        return -loss - self.nobs * float(np.log(self.scale))

    def doubts(self, orders: Orders) -> list[str]:
        return doubts_about_roots(orders.coefficients(self.search.best(orders).point))

    def estimate(self, orders: Orders) -> Estimate:
        summit, k = self.search.summit(orders), len(self.basis.ols)
        point = summit.best.point
        best = summit.at(point)
        assert best  # the search starts at white noise, which can always be computed
        to_user = self.scale * np.eye(len(best.beta))
        to_user[:k, :k] = self.scale * self.basis.to_user

        def estimates(point: Array, beta: Array) -> Array:
            own = self.dynamics.coefficients(point[orders.size :]) if self.dynamics else point[:0]
            return np.concatenate([*orders.coefficients(point), own, to_user @ beta])

        def evaluate(point: Array) -> tuple[float, Array]:
            profile = self.likelihood.profile(orders, point)
            return profile.loss, estimates(point, profile.beta)

        values, searched = estimates(point, best.beta), len(point)
        values[searched : searched + k] += self.basis.ols
        covariance = np.zeros((len(values), len(values)))
        covariance[searched:, searched:] = best.sigma2 * to_user @ _inverse(best.gram) @ to_user.T
        doubts, converged = self.doubts(orders), True
        if searched:
            try:
                axes = summit.principal_axes(point)
                inherited, converged = inherited_covariance(evaluate, point, best.loss, axes)
            except np.linalg.LinAlgError:
                inherited, converged = None, False
            if inherited is None:
                covariance[:searched, :searched] = np.nan
                doubts.append(
                    "The likelihood is flat in some direction, so the time-series coefficients "
                    "have no standard errors and the others treat them as known. Try a lower order."
                )
            else:
                covariance += inherited
        converged = converged and not orders.at_edge(point)
        if not converged:
            doubts.append(
                "The search did not converge to an optimum, as happens when the likelihood keeps "
                "rising towards a unit root. Try a lower order, or other differencing."
            )
        sigma2 = best.sigma2 * self.scale**2
        process, llf = orders.process(point), self._in_user_units(best.loss)
        return Estimate(values, covariance, process, sigma2, llf, self.nobs, converged, doubts)


def _inverse(gram: Array) -> Array:
    # Whitening can shrink a column a millionfold, so balance the matrix before inverting it.
    norms = np.sqrt(np.diag(gram))
    balance = np.outer(*[np.where(norms > 0, norms, 1.0)] * 2)
    return np.linalg.pinv(gram / balance, hermitian=True) / balance
