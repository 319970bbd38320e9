"""Forecast = what the future inputs explain + the forecast of the errors."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter, lfiltic

from course_lib.data.future import Future
from course_lib.data.inputs import Array, Sample
from course_lib.data.time_grid import label
from course_lib.results.signal import Signal


def future_signal(sample: Sample, signal: Signal, errors: pd.Series, future: Future) -> Array:
    """The signal at the future times. `errors` shows where the rows that were fitted end."""
    X, n = np.vstack([sample.X, future.values[:, : len(sample.names)]]), len(sample.y)
    last_fitted = np.flatnonzero(errors.notna())[-1]
    for response in signal.responses:
        unknown = np.isnan(response(X))
        if len(response.denominator) > 1:  # the filter would carry the unknown value forward
            unknown[last_fitted:] = np.maximum.accumulate(unknown[last_fitted:])
        for row in np.flatnonzero(unknown[n:] & future.asked)[:1]:
            raise ValueError(
                f"The forecast for {label(future.times[row])} needs a value of "
                f"{sample.names[response.column]!r} that is missing. Pass the future regressors as "
                "X_future, with a number in every row, or forecast fewer steps."
            )
    return signal(X)[n:]


def through_feedback(feedback: Array, past: Array, driven: Array) -> Array:
    """Solve feedback(B)·y = driven down each column, carrying on from the values in `past`."""
    lags = len(feedback) - 1
    if not lags:
        return driven
    if np.isnan(past[-lags:]).any():
        raise ValueError(
            f"This model builds on the last {lags} value(s) of y, and one is missing. "
            "Fit it on data that end with that many observed rows."
        )
    state = np.outer(lfiltic([1.0], feedback, past[::-1][:lags]), np.ones(driven.shape[1]))
    return lfilter([1.0], feedback, driven, axis=0, zi=state)[0]
