"""Prais–Winsten: Cochrane–Orcutt without losing the first rows."""

from course_lib.data.inputs import Array, SeriesLike, TableLike, prepare, require_switches
from course_lib.likelihood.feasible import ErrorModel, Feasible
from course_lib.likelihood.orders import Orders
from course_lib.results.least_squares_fit import FeasibleFit
from course_lib.series.filters import is_stable


def prais_winsten(
    y: SeriesLike,
    X: TableLike = None,
    p: int = 1,
    iterate: bool = True,
    *,
    tol: float = 1e-8,
    max_iter: int = 2000,
) -> FeasibleFit:
    """Feasible GLS on all n rows: for AR(1) errors the first row is kept, times √(1 − φ²).

    φ comes from regressing the errors on their lags, as in `cochrane_orcutt`.

    >>> from course_lib import load
    >>> sales = load("company")
    >>> round(float(prais_winsten(sales["company"], sales["industry"]).params["ar1"]), 3)
    0.653
    """
    require_switches(iterate=iterate)
    regression = Feasible(prepare(y, X), keeps_first_rows=True)
    Orders.of_arma(p)

    def identify(errors: Array) -> ErrorModel:
        model = regression.regress_errors(errors, p)
        if not is_stable(model.filter):
            raise ValueError(
                f"The errors look non-stationary (AR coefficients {model.phi.round(3).tolist()}), "
                "so the first rows have no variance to scale by. Difference instead: "
                "cl.arima_errors with d = 1."
            )
        return model

    method = f"Prais–Winsten, {'iterated' if iterate else 'one step'}"
    return regression.fit(method, *regression.iterate(identify, iterate, tol, max_iter))
