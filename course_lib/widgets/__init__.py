"""The lectures' widgets. Call one to show it; its `view` is the pure function behind it."""

from course_lib.widgets.ar_errors import coverage, whitening
from course_lib.widgets.arma import arma_explorer, guess_the_order
from course_lib.widgets.forecasts import intervention, scenario
from course_lib.widgets.iteration import cochrane_orcutt_order, iterations, truncation
from course_lib.widgets.lags import pick_lags, prewhitening_order, slide
from course_lib.widgets.likelihood import arima_orders, likelihood_surface, random_walks
from course_lib.widgets.own_data import own_orders, upload
from course_lib.widgets.transfer import noise_order, response_shape

__all__ = [
    "arima_orders",
    "arma_explorer",
    "cochrane_orcutt_order",
    "coverage",
    "guess_the_order",
    "intervention",
    "iterations",
    "likelihood_surface",
    "noise_order",
    "own_orders",
    "pick_lags",
    "prewhitening_order",
    "random_walks",
    "response_shape",
    "scenario",
    "slide",
    "truncation",
    "upload",
    "whitening",
]
