"""How often each program reaches the maximum of the likelihood, and how often our intervals cover.

python -m benchmarks.accuracy [--seed N]
"""

import argparse
import warnings

import numpy as np
import pandas as pd
from scipy import linalg
from statsmodels.tsa.arima_process import arma_acovf

import course_lib as cl
from benchmarks.cases import all_cases
from benchmarks.peers import Case, with_course_lib, with_r, with_statsmodels
from course_lib.progress import progress
from course_lib.series.filters import ar_polynomial, difference_polynomial, is_stable, ma_polynomial

MARGIN = 0.01


def dense_llf(case: Case, arma: np.ndarray, beta: np.ndarray) -> float:
    """The multivariate normal log-density from the full covariance matrix, σ² at its best."""
    (p, d, q), (P, D, _, period) = case.order, case.seasonal
    phi, theta, seasonal_phi, seasonal_theta = np.split(arma, np.cumsum([p, q, P]))
    ar = np.convolve(ar_polynomial(phi), ar_polynomial(seasonal_phi, period or 1))
    ma = np.convolve(ma_polynomial(theta), ma_polynomial(seasonal_theta, period or 1))
    if not is_stable(ar):
        return -np.inf
    design = case.X if d or D else np.column_stack([np.ones(len(case.y)), case.X])
    errors, difference = case.y - design @ beta, difference_polynomial(d, D, period)
    n, lost = len(errors), len(difference) - 1
    gamma = linalg.toeplitz(arma_acovf(ar, ma, n - lost))
    if lost:  # condition on the first values, and describe the rest as sums of differences
        operator = linalg.toeplitz(np.pad(difference, (0, n - lost - 1)), np.zeros(n))[lost:]
        summing = np.linalg.inv(operator[:, lost:])
        errors = errors[lost:] + summing @ operator[:, :lost] @ errors[:lost]
        if np.isnan(errors).any():
            gamma = summing @ gamma @ summing.T
        else:
            errors = operator[:, lost:] @ errors
    seen = ~np.isnan(errors)
    try:
        factor = np.linalg.cholesky(gamma[np.ix_(seen, seen)])
    except np.linalg.LinAlgError:
        return -np.inf
    white = linalg.solve_triangular(factor, errors[seen], lower=True)
    return (
        -len(white) / 2 * (np.log(2 * np.pi * np.mean(white**2)) + 1)
        - np.log(np.diag(factor)).sum()
    )


def judge(case: Case, r_coefficients: object) -> dict[str, object]:
    """Each program's estimate, scored by the dense formula rather than by its own report."""
    size = case.order[0] + case.order[2] + case.seasonal[0] + case.seasonal[2]
    fit = with_course_lib(case)
    ours = dense_llf(case, *np.split(fit.params.to_numpy(), [size]))
    r = theirs = np.nan
    if isinstance(r_coefficients, str):
        r = dense_llf(case, *np.split(np.array(r_coefficients.split(), dtype=float), [size]))
    try:
        params = with_statsmodels(case).params[:-1]
        theirs = dense_llf(case, params[-size:], params[:-size])
    except np.linalg.LinAlgError:
        pass
    return {
        "kind": case.kind,
        "cases": 1,
        "ours below R": ours < r - MARGIN,
        "ours above R": ours > r + MARGIN,
        "R failed": np.isnan(r),
        "statsmodels below R": theirs < r - MARGIN,
        "statsmodels failed": np.isnan(theirs),
        "ours below statsmodels": ours < theirs - MARGIN,
        "ours not converged": not fit.converged,
        "our llf misreported": abs(fit.llf - ours) > MARGIN,
    }


def coverage(seed: int, repeats: int = 1000) -> pd.DataFrame:
    """Shares of 95% intervals that hold the true slope, and the next value of y."""
    rng, rows = np.random.default_rng(seed), {}
    designs = [(50, [0.7], []), (200, [0.7], []), (200, [0.95], []), (200, [0.6], [0.4])]
    for n, phi, theta in progress(designs, "Coverage designs"):
        hits = []
        for _ in range(repeats):
            x = cl.simulate_arima(n + 1, 0.7, seed=rng)
            y = 1 + 2 * x + cl.simulate_arima(n + 1, phi, theta, seed=rng)
            fit = cl.arima_errors(y[:n], x[:n], (len(phi), 0, len(theta)))
            intervals = [
                (cl.ols(y[:n], x[:n]).conf_int().loc["x"], 2),
                (fit.conf_int().loc["x"], 2),
                (fit.conf_int().loc["ar1"], phi[0]),
                (fit.forecast(x[n:]).iloc[0], y[n]),
            ]
            hits.append([ends["lower"] < truth < ends["upper"] for ends, truth in intervals])
        rows[f"n = {n}, phi = {phi}, theta = {theta}"] = np.mean(hits, axis=0)
    return pd.DataFrame(rows, index=["OLS slope", "ML slope", "ML ar1", "ML forecast"]).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2)
    seed = parser.parse_args().seed
    warnings.simplefilter("ignore", cl.FitWarning)
    cases = all_cases(seed)
    pairs = list(zip(cases, with_r(cases)["coefficients"], strict=True))
    # An exception from course_lib is not caught: it ends the benchmark.
    verdicts = pd.DataFrame(judge(*pair) for pair in progress(pairs, "Cases"))
    counts = verdicts.groupby("kind", sort=False).sum()
    counts.loc["all"] = counts.sum()
    print(counts.T.to_string())
    print(f"\nNot more than {MARGIN} below R: {1 - verdicts['ours below R'].mean():.1%}\n")
    print(coverage(seed).round(3).to_string())


if __name__ == "__main__":
    main()
