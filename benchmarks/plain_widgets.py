"""For each widget: a control to move, and the statsmodels calls of a plain `interact` version."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import statsmodels.api as sm
from statsmodels.tsa.arima_process import arma_acf, arma_generate_sample, arma_impulse_response
from statsmodels.tsa.tsatools import lagmat

from course_lib.widgets.common import dataset, detrended_fish, mortality


class Plain(NamedTuple):
    control: str
    values: Sequence[Any]
    compute: Callable[[Any], object]


def checked(results: Any) -> object:
    return sm.tsa.acf(results.resid, nlags=20), sm.stats.acorr_ljungbox(results.resid, [20])


def glsar(y: Any, X: Any, p: int, rounds: int = 50) -> Any:
    return sm.GLSAR(np.asarray(y), sm.add_constant(np.asarray(X)), p).iterative_fit(rounds)


def arima(y: Any, X: Any, order: tuple[int, int, int], **more: Any) -> Any:
    return sm.tsa.ARIMA(np.asarray(y), None if X is None else np.asarray(X), order, **more).fit()


def coverage(phi: float) -> object:
    x, errors = arma_generate_sample([1, -phi], [1], (2, 1000, 100), axis=2)
    return [sm.OLS(e, sm.add_constant(z)).fit().conf_int() for z, e in zip(x, errors, strict=True)]


def surface(phi1: float) -> object:
    y, X = mortality()
    model = sm.tsa.ARIMA(sm.OLS(y, sm.add_constant(X)).fit().resid, order=(2, 0, 0), trend="n")
    return [model.loglike(np.array([value, 0.36, 26])) for value in np.linspace(0, phi1, 21)]


def fish_lags(last: int) -> object:
    fish = dataset("fish")
    lags = lagmat(fish["soi"], last, trim="both")[:, 4:]
    return checked(sm.OLS(fish["rec"].iloc[last:], sm.add_constant(lags)).fit())


def prewhitening(p: int) -> object:
    fish = detrended_fish()
    fit = arima(fish["soi"], None, (p, 0, 0))
    return checked(fit), sm.tsa.ccf(fit.apply(fish["rec"].to_numpy()).resid, fit.resid)


def noise(p: int) -> object:
    # statsmodels has no transfer function: this is a single fit, at an ω that is already known.
    fish = detrended_fish()
    filtered = sm.tsa.filters.recursive_filter(fish["soi"].to_numpy()[:-5], [0.81])
    return checked(arima(fish["rec"].iloc[5:], filtered, (p, 0, 0)))


def walks(seed: int) -> object:
    x, y = np.random.default_rng(seed).normal(size=(2, 100)).cumsum(axis=1)
    return sm.OLS(y, sm.add_constant(x)).fit().pvalues


def correlograms(phi: float) -> object:
    z = arma_generate_sample([1, -phi], [1], 400)
    return sm.tsa.acf(z, nlags=12), sm.tsa.pacf(z, 12, "ywm"), arma_acf([1, -phi], [1], 13)


def quotes_ahead(p: int) -> object:
    data = dataset("insurance")
    return (
        arima(data["Quotes"], data["TVadverts"], (p, 0, 0))
        .get_forecast(12, exog=[8] * 12)
        .conf_int()
    )


def seat_belts(omega: float) -> object:
    roads = dataset("seatbelts")
    law = sm.tsa.filters.recursive_filter(roads["law"].to_numpy(float), [omega])
    X = np.column_stack([np.log(roads["PetrolPrice"]), law])
    return arima(np.log(roads["drivers"]), X, (1, 0, 1), seasonal_order=(0, 1, 1, 12))


LAKE, COMPANY, FISH = dataset("lake_huron"), dataset("company"), dataset("fish")
PLAIN = {
    "arma_explorer": Plain("phi1", [0.2, 0.4, 0.6], correlograms),
    "guess_the_order": Plain("puzzle", [2, 3, 4], lambda _: correlograms(0.5)),
    "scenario": Plain("p", [1, 3], quotes_ahead),
    "intervention": Plain("omega", [0.3, 0.6], seat_belts),
    "coverage": Plain("phi_errors", [0.2, 0.4, 0.6], coverage),
    "whitening": Plain("p", [2, 3, 4], lambda p: checked(glsar(LAKE["level"], LAKE.index, p))),
    "iterations": Plain(
        "rounds", [5, 20, 40], lambda n: glsar(COMPANY["company"], COMPANY["industry"], 1, n)
    ),
    "cochrane_orcutt_order": Plain("p", [2, 3, 4], lambda p: checked(glsar(*mortality(), p))),
    "truncation": Plain(
        "theta", [0.3, 0.5, 0.9], lambda theta: arma_acf([1], [1, 0, 0, 0, theta**4])
    ),
    "arima_orders": Plain("q", [1, 2], lambda q: checked(arima(*mortality(), (1, 0, q)))),
    "likelihood_surface": Plain("phi1", [0.3, 0.4, 0.5], surface),
    "random_walks": Plain("pair", [2, 3, 4], walks),
    "slide": Plain("h", [-2, -4, -6], lambda _: sm.tsa.ccf(FISH["rec"], FISH["soi"])),
    "pick_lags": Plain("last", [6, 8, 12], fish_lags),
    "prewhitening_order": Plain("p", [2, 6, 15], prewhitening),
    "response_shape": Plain(
        "omega", [0.6, 0.7, 0.8], lambda omega: arma_impulse_response([1, -omega], [1], 19)
    ),
    "noise_order": Plain("p", [2, 3, 4], noise),
}
