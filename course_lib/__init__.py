"""The library under the course *Regression with Autocorrelated Errors*.

Figures are in `course_lib.plots` and widgets in `course_lib.widgets`.
"""

from course_lib.correlation import acf, ccf, pacf
from course_lib.data.bundled import datasets, load
from course_lib.data.inputs import FitWarning
from course_lib.data.reading.table import read_table
from course_lib.diagnostics import (
    breusch_godfrey,
    durbin_watson,
    ljung_box,
    residual_tests,
    runs_test,
    stationarity_tests,
)
from course_lib.filters import ar_filter, impulse_response
from course_lib.models.arima_errors import arima_errors
from course_lib.models.cochrane_orcutt import cochrane_orcutt
from course_lib.models.fit import Fit
from course_lib.models.gls import gls
from course_lib.models.hildreth_lu import hildreth_lu, sum_of_squares_curve
from course_lib.models.lagged_regression import lagged_regression
from course_lib.models.ols import ols
from course_lib.models.prais_winsten import prais_winsten
from course_lib.models.prewhiten import prewhiten
from course_lib.models.select_order import select_order
from course_lib.models.transfer_fit import TransferFit
from course_lib.models.transfer_function import transfer_function
from course_lib.published import compare_published
from course_lib.simulation import arma_autocovariance, simulate_arima

__all__ = [
    "Fit",
    "FitWarning",
    "TransferFit",
    "acf",
    "ar_filter",
    "arima_errors",
    "arma_autocovariance",
    "breusch_godfrey",
    "ccf",
    "cochrane_orcutt",
    "compare_published",
    "datasets",
    "durbin_watson",
    "gls",
    "hildreth_lu",
    "impulse_response",
    "lagged_regression",
    "ljung_box",
    "load",
    "ols",
    "pacf",
    "prais_winsten",
    "prewhiten",
    "read_table",
    "residual_tests",
    "runs_test",
    "select_order",
    "simulate_arima",
    "stationarity_tests",
    "sum_of_squares_curve",
    "transfer_function",
]
