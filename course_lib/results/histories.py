"""Run a fitted model forward from its first rows, with fresh noise."""

from collections.abc import Callable

import numpy as np

from course_lib.data.inputs import Array, Sample
from course_lib.results.forecasting import through_feedback
from course_lib.results.signal import Signal
from course_lib.series.gaps import bridge
from course_lib.series.process import Process


def simulated_histories(
    sample: Sample, signal: Signal, process: Process, errors: Array, draw: Callable[[int], Array]
) -> Array:
    """A history of y in each column. `draw(rows)` supplies the white noise."""
    y, first, lost = sample.y, int(np.isnan(errors).argmin()), len(process.difference) - 1
    noise = np.pad(process.colour(draw(len(y) - first - lost)), ((lost, 0), (0, 0)))
    if lost:
        known = bridge(errors[first:, None], np.isnan(errors[first:]))[:lost]
        rest = through_feedback(process.difference, known[:, 0], 0 * noise[lost:, :1])
        noise += np.vstack([known, rest])
    explained = signal(sample.X)[first:, None]
    gaps = np.isnan(explained[:, 0])
    values = np.full((len(y), noise.shape[1]), np.nan)
    past = np.nan_to_num(y[:first], nan=float(np.nanmean(y)))
    values[first:] = through_feedback(signal.feedback, past, bridge(explained, gaps) + noise)
    values[first:][gaps] = np.nan
    if len(signal.feedback) > 1:
        values[:first] = y[:first, None]
    return values
