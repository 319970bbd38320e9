"""Pictures of a model's structure: covariance matrices and dynamic responses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from course_lib.data.inputs import Array
from course_lib.plots.correlograms import stems
from course_lib.plots.style import ESTIMATE, POINTS, TRUTH, new_figure, plain


def matrices(named: Mapping[str, Array]) -> Figure:
    """Small matrices side by side, each entry shaded and printed; zeros are left blank."""
    figure = new_figure(3.3)
    for ax, (title, matrix) in zip(
        figure.subplots(1, len(named), squeeze=False)[0], named.items(), strict=True
    ):
        reach, ticks = np.abs(matrix).max(), range(len(matrix))
        ax.imshow(matrix, cmap="RdBu", vmin=-reach, vmax=reach)
        for (row, column), value in np.ndenumerate(matrix):
            if abs(value) >= 0.005:
                ink = "white" if abs(value) > 0.6 * reach else "black"
                text = f"{value:.2f}".replace("-", "−")
                ax.text(column, row, text, ha="center", va="center", fontsize=8.5, color=ink)
        ax.set_xticks(ticks, [str(t + 1) for t in ticks])
        ax.set_yticks(ticks, [str(t + 1) for t in ticks])
        ax.set(title=plain(title), xlabel="time", ylabel="time")
    return figure


def responses(
    weights: pd.Series,
    *,
    gain: float | None = None,
    estimated: pd.Series | None = None,
    ylabel: str = "change in y",
) -> Figure:
    """An impulse response and its running sum, the step response.

    `gain` marks the long-run level; `estimated` adds weights read from a prewhitened CCF.
    """
    figure = new_figure()
    left, right = figure.subplots(1, 2)
    stems(weights, title="Impulse response: x is 1 higher, once", ylabel=ylabel, ax=left)
    if estimated is not None:
        left.plot(estimated, label="from the CCF", **POINTS | {"marker": "x", "markersize": 6})
        left.legend(loc="lower right" if weights.sum() < 0 else "upper right", handletextpad=0)
    right.step(weights.index, weights.cumsum(), where="post", **ESTIMATE)
    if gain is not None:
        right.axhline(gain, label="gain", **TRUTH)
        right.legend(loc="center right")
    right.set(
        title="Step response: x stays 1 higher", xlabel=left.get_xlabel(), ylabel=plain(ylabel)
    )
    right.set_xticks(left.get_xticks())
    right.set_xlim(left.get_xlim())
    return figure
