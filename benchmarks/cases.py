"""The real and simulated problems on which the programs are compared."""

from collections.abc import Iterator

import numpy as np
from scipy.signal import lfilter

import course_lib as cl
from benchmarks.peers import Case, mortality
from course_lib.series.filters import ar_polynomial, from_partials, ma_polynomial

ORDERS = [(1, 0), (2, 0), (0, 1), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (3, 2)]
SEASONAL = [(0, 1, 1), (1, 0, 0), (1, 0, 1), (1, 1, 0)]
REAL = [
    ("company", "company", ["industry"], 0),
    ("fish", "rec", ["soi"], 0),
    ("fish", "soi", [], 0),
    ("sales", "sales", ["lead"], 1),
    ("us_change", "Consumption", ["Income"], 0),
    ("insurance", "Quotes", ["TVadverts"], 0),
    ("electricity", "Demand", ["WorkDay", "Temperature"], 0),
    ("icecream", "cons", ["price", "income", "temp"], 0),
    ("barium", "lchnimp", ["lchempi", "lgas", "lrtwex"], 0),
    ("seatbelts", "drivers", ["kms", "PetrolPrice", "law"], 0),
    ("lake_huron", "level", [], 0),
]


def real_cases() -> Iterator[Case]:
    for p, q in ORDERS:
        yield Case("real", *mortality(), (p, 0, q))
    for name, response, regressors, d in REAL:
        data = cl.load(name)
        y, X = data[response].to_numpy(float), data[regressors].to_numpy(float)
        for p, q in ORDERS:
            yield Case("real", y, X, (p, d, q))
        period = {"seatbelts": 12, "electricity": 7, "fish": 12}.get(name)
        for P, D, Q in SEASONAL if period else []:
            yield Case("real, seasonal", y, X, (1, 0, 1), (P, D, Q, period or 0))


def simulated_case(kind: str, rng: np.random.Generator) -> Case:
    n = int(rng.choice([20, 30, 50, 100, 200, 500, 1000, 2000][3 * (kind == "seasonal") :]))
    p, q = ORDERS[rng.integers(len(ORDERS))]
    d, seasonal = int(kind in ("gaps", "seasonal", "plain") and rng.random() < 0.3), (0, 0, 0, 0)
    partials = rng.uniform(-0.85, 0.85, p + q)
    if kind == "near unit root":
        partials[rng.choice([0, -1])] = rng.choice([0.97, 0.99, 0.999, -0.98])
    ar, ma = ar_polynomial(from_partials(partials[:p])), ar_polynomial(from_partials(partials[p:]))
    if kind == "over-fitted":
        ar, ma = ar_polynomial([rng.uniform(-0.3, 0.8)]), np.ones(1)
    if kind == "seasonal":
        (P, D, Q), period = SEASONAL[rng.integers(len(SEASONAL))], int(rng.choice([4, 12]))
        seasonal = (P, D, Q, period)
        ar = np.convolve(
            np.convolve(ar, ar_polynomial([0.6] * P, period)), ar_polynomial([1] * D, period)
        )
        ma = np.convolve(ma, ma_polynomial([-0.5] * Q, period))
    errors = lfilter(ma, np.convolve(ar, ar_polynomial([1] * d)), rng.normal(size=n + 200))[200:]
    X = cl.simulate_arima(n, 0.7, paths=int(rng.integers(1, 4)), seed=rng)
    y = 5 + X.sum(axis=1) + errors
    if kind == "gaps":
        y[rng.choice(np.arange(2, n - 1), n // 10, replace=False)] = np.nan
    if kind == "bad scaling":
        X = X * 10.0 ** rng.integers(-4, 5, X.shape[1])
        X[:, 0] = 2000 + np.arange(n) / 52
        y = y * 10.0 ** rng.integers(-4, 5)
    return Case(kind, y, X, (p, d, q), seasonal)


def all_cases(seed: int) -> list[Case]:
    rng = np.random.default_rng(seed)
    kinds = ["plain", "over-fitted", "near unit root", "gaps", "bad scaling", "seasonal"]
    return [*real_cases(), *(simulated_case(kind, rng) for kind in kinds for _ in range(60))]
