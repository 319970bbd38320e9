"""How much processor time does each route to a slow homework answer take, and does it earn marks?

python -m benchmarks.homework_routes [hw1 ...]

The grader stops a cell after 30 seconds of processor time. A route that a question invites should
need about 5 at most, which leaves room for a much slower computer.
"""

import argparse
import contextlib
import io
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import nbformat
import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.random import Generator
from scipy import optimize, stats

import course_lib as cl
from course_lib.data.inputs import Array
from course_lib.locations import MASTERS, NOTEBOOKS

Names = dict[str, Any]
# Given n, φ, the number of samples and the generator, it yields the samples. φ = 1 is a walk.
Draw = Callable[[int, float, int, Generator], Iterator[Array]]
BURN_IN = 100


def in_a_loop(n: int, phi: float, repeats: int, rng: Generator) -> Iterator[Array]:
    for _ in range(repeats):
        z = np.zeros(BURN_IN + n)
        for t in range(1, len(z)):
            z[t] = phi * z[t - 1] + rng.normal()
        yield z[BURN_IN:]


def by_statsmodels(n: int, phi: float, repeats: int, rng: Generator) -> Iterator[Array]:
    for _ in range(repeats):
        yield sm.tsa.arma_generate_sample(
            [1, -phi], [1], n, distrvs=rng.standard_normal, burnin=BURN_IN
        )


def _simulated(n: int, phi: float, rng: Generator, paths: int | None = None) -> Array:
    if phi == 1:
        return cl.simulate_arima(n, d=1, paths=paths, seed=rng)
    return cl.simulate_arima(n, phi, paths=paths, seed=rng)


def all_at_once(n: int, phi: float, repeats: int, rng: Generator) -> Iterator[Array]:
    yield from _simulated(n, phi, rng, repeats).T


def one_at_a_time(n: int, phi: float, repeats: int, rng: Generator) -> Iterator[Array]:
    for _ in range(repeats):
        yield _simulated(n, phi, rng)


class Line(NamedTuple):
    """An OLS fit. The intercept comes first."""

    params: Array
    bse: Array
    resid: Array


def numpy_ols(y: Array, x: Array) -> Line:
    X = np.column_stack([np.ones(len(y)), x])
    inverse = np.linalg.inv(X.T @ X)
    params = inverse @ X.T @ y
    resid = y - X @ params
    return Line(params, np.sqrt(np.diag(inverse) * (resid @ resid) / (len(y) - len(params))), resid)


def statsmodels_ols(y: Array, x: Array) -> Line:
    fit = sm.OLS(y, sm.add_constant(x)).fit()
    return Line(fit.params, fit.bse, fit.resid)


def pandas_ols(y: Array, x: Array) -> Line:
    return _line(sm.OLS(pd.Series(y), sm.add_constant(pd.DataFrame(x))).fit())


def _line(fit: Any) -> Line:
    return Line(fit.params.to_numpy(), fit.bse.to_numpy(), fit.resid.to_numpy())


def library_ols(y: Array, x: Array) -> Line:
    return _line(cl.ols(y, x))


FITS = {
    "NumPy": numpy_ols,
    "statsmodels": statsmodels_ols,
    "pandas": pandas_ols,
    "course_lib": library_ols,
}


class Tools(NamedTuple):
    """What a student might use to draw the samples, and to work on each."""

    draw: Draw
    package: str

    def ols(self, y: Array, x: Array) -> Line:
        return FITS[self.package](y, x)

    def pairs(
        self, n: int, phis: tuple[float, float], repeats: int, rng: Generator
    ) -> Iterator[tuple[Array, Array]]:
        first, second = (self.draw(n, phi, repeats, rng) for phi in phis)
        return zip(first, second, strict=True)


def ols_coverage(
    tools: Tools, phi_x: float, phi_error: float, n: int, repeats: int, rng: Generator
) -> float:
    hits = 0
    for x, eta in tools.pairs(n, (phi_x, phi_error), repeats, rng):
        fit = tools.ols(1 + 2 * x + eta, x)
        hits += abs(fit.params[1] - 2) < stats.t.ppf(0.975, n - 2) * fit.bse[1]
    return hits / repeats


def mean_phi(tools: Tools, phi: float, n: int, repeats: int, rng: Generator) -> float:
    estimates = []
    for errors in tools.draw(n, phi, repeats, rng):
        e = tools.ols(errors, np.arange(n, dtype=float)).resid
        estimates.append(np.linalg.lstsq(e[:-1, None], e[1:])[0][0])
    return float(np.mean(estimates))


def spurious_share(tools: Tools, n: int, differenced: bool, repeats: int, rng: Generator) -> float:
    alarms = 0
    for x, y in tools.pairs(n, (1, 1), repeats, rng):
        fit = tools.ols(np.diff(y), np.diff(x)) if differenced else tools.ols(y, x)
        alarms += abs(fit.params[1] / fit.bse[1]) > 2
    return alarms / repeats


def false_spikes(
    tools: Tools, phi_x: float, phi_y: float, n: int, repeats: int, rng: Generator
) -> float:
    outside = 0
    for x, y in tools.pairs(n, (phi_x, phi_y), repeats, rng):
        if tools.package == "course_lib":
            r = cl.ccf(x, y)[0]
        elif tools.package == "statsmodels":
            r = sm.tsa.ccf(x, y, adjusted=False)[0]
        elif tools.package == "pandas":
            r = pd.Series(x).corr(pd.Series(y))
        else:
            r = np.corrcoef(x, y)[0, 1]
        outside += abs(r) > 1.96 / np.sqrt(n)
    return outside / repeats


def mean_omega(
    tools: Tools, omega: float, phi: float, n: int, repeats: int, rng: Generator
) -> float:
    estimates = []
    for x, eta in tools.pairs(n, (0, phi), repeats, rng):
        output = x.copy()
        for t in range(1, n):
            output[t] += omega * output[t - 1]
        y = output + eta
        if tools.package == "course_lib":
            estimates.append(cl.lagged_regression(y, x, [0], [1]).params["y_lag1"])
        else:
            estimates.append(tools.ols(y[1:], np.column_stack([y[:-1], x[1:]])).params[1])
    return float(np.mean(estimates))


def forecast_coverage(
    tools: Tools, phi: float, n: int, horizon: int, repeats: int, rng: Generator
) -> float:
    hits = 0
    for z in tools.draw(n + horizon, phi, repeats, rng):
        fit = tools.ols(z[1:n], z[: n - 1])
        intercept, slope = fit.params
        mean, variance = z[n - 1], 0.0
        for _ in range(horizon):
            mean = intercept + slope * mean
            variance = fit.resid @ fit.resid / (n - 3) + slope**2 * variance
        hits += abs(z[-1] - mean) < 1.96 * np.sqrt(variance)
    return hits / repeats


SIMULATIONS: dict[str, Callable[..., float]] = {
    "hw1_1e": ols_coverage,
    "hw2_1e": mean_phi,
    "hw3_1e": spurious_share,
    "hw4_1e": false_spikes,
    "hw5_1e": mean_omega,
    "hw6_1e": forecast_coverage,
}
TOOLS = {
    "NumPy loop": Tools(in_a_loop, "NumPy"),
    "statsmodels": Tools(by_statsmodels, "statsmodels"),
    "course_lib, all samples in one call": Tools(all_at_once, "course_lib"),
    "a call for each sample, NumPy": Tools(one_at_a_time, "NumPy"),
    "a call for each sample, statsmodels": Tools(one_at_a_time, "statsmodels"),
    "a call for each sample, with pandas": Tools(one_at_a_time, "pandas"),
    "a call for each sample, course_lib": Tools(one_at_a_time, "course_lib"),
}


def simulation(study: Callable[..., float], tools: Tools, names: Names) -> Names:
    return {study.__name__: partial(study, tools)}


def theta_on_a_fine_grid(names: Names) -> Names:
    def best_theta(y: Array, x: Array) -> float:
        grid = np.linspace(-0.999, 0.999, 1999)
        return grid[np.argmax([names["profile_loglik"](theta, y, x) for theta in grid])]

    return {"best_theta": best_theta}


def theta_by_scipy(names: Names) -> Names:
    def best_theta(y: Array, x: Array) -> float:
        def loss(theta: float) -> float:
            return -names["profile_loglik"](theta, y, x)

        return optimize.minimize_scalar(loss, bounds=(-1, 1)).x

    return {"best_theta": best_theta}


def order_by_statsmodels(names: Names) -> Names:
    def aicc(order: tuple[int, int, int]) -> float:
        return sm.tsa.ARIMA(names["data"]["y"], names["data"]["x"], order).fit().aicc

    return {"order": min(((p, names["d"], q) for p, q in np.ndindex(3, 3)), key=aicc)}


def seasonal_orders_by_statsmodels(names: Names) -> Names:
    def aicc(orders: tuple[int, ...]) -> float:
        (p, P, Q), data = orders, names["data"]
        return sm.tsa.ARIMA(data["y"], data["policy"], (p, 0, 0), (P, 0, Q, 12)).fit().aicc

    return {"orders": min(np.ndindex(3, 2, 2), key=aicc)}


def placebos_by_statsmodels(names: Names) -> Names:
    count = 0
    for start in range(76):
        step = np.isin(range(131), range(start, start + 6)).astype(float)
        inputs = names["inputs"].assign(decision=step)
        fit = sm.tsa.ARIMA(names["imports"], inputs, (2, 0, 0)).fit(cov_type="approx")
        count += fit.params["decision"] < names["ruling_effect"]
    return {"more_negative": count}


# A route takes the master's variables, and returns those that the student would define instead.
ROUTES: dict[str, dict[str, Callable[[Names], Names]]] = {
    "hw3_1d": {"a grid with steps of 0.001": theta_on_a_fine_grid, "SciPy": theta_by_scipy},
    "hw3_2a": {"statsmodels": order_by_statsmodels},
    "hw6_2a": {"statsmodels": seasonal_orders_by_statsmodels},
    "hw6_3c": {"statsmodels": placebos_by_statsmodels},
    **{
        question: {label: partial(simulation, study, tools) for label, tools in TOOLS.items()}
        for question, study in SIMULATIONS.items()
    },
}


def _run(source: str, names: Names) -> tuple[float, bool]:
    """A cell's processor time, and whether it passed."""
    start, passed = time.process_time(), True
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(source, names)
    except AssertionError:
        passed = False
    return time.process_time() - start, passed


def timings(assignment: str) -> Iterator[tuple[str, str, float, float, bool]]:
    """Question, route, seconds in the answer cell and in the test cell, and the verdict.

    The master's own route is listed wherever there are others, or it takes over a second.
    """
    names: Names = {}
    answering = 0.0
    for cell in nbformat.read(MASTERS / f"{assignment}.ipynb", 4).cells:
        if cell.cell_type != "code":
            continue
        seconds, passed = _run(cell.source.partition("plots.series")[0], names)
        if not cell.metadata.nbgrader.grade:
            answering = seconds
            continue
        if cell.id in ROUTES or max(answering, seconds) > 1:
            yield cell.id, "the master", answering, seconds, passed
        for label, route in ROUTES.get(cell.id, {}).items():
            start = time.process_time()
            answer = route(names)
            yield cell.id, label, time.process_time() - start, *_run(cell.source, names | answer)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=sorted(p.stem for p in MASTERS.glob("*.ipynb")))
    assignments = parser.parse_args().names
    print(f"{'question':10}{'route':38}{'answer (s)':>10}{'test (s)':>10}  earns the marks")
    # The practice data are beside the templates.
    with contextlib.chdir(NOTEBOOKS / "homework"), warnings.catch_warnings(action="ignore"):
        for assignment in assignments:
            for question, route, answer, test, passed in timings(assignment):
                verdict = "yes" if passed else "NO"
                print(f"{question:10}{route:38}{answer:10.1f}{test:10.1f}  {verdict}", flush=True)


if __name__ == "__main__":
    main()
