"""Pictures of a model's structure: covariance matrices and dynamic responses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course_lib.data.inputs import Array
from course_lib.plots.correlograms import stems
from course_lib.plots.style import BAND, DATA, ESTIMATE, POINTS, TRUTH, new_figure, plain


def matrices(named: Mapping[str, Array]) -> Figure:
    """Small matrices side by side, each entry shaded and printed; zeros are left blank."""
    figure = new_figure()
    for ax, (title, matrix) in zip(
        figure.subplots(1, len(named), squeeze=False)[0], named.items(), strict=True
    ):
        reach, ticks = np.abs(matrix).max(), range(len(matrix))
        ax.imshow(matrix, cmap="RdBu", vmin=-reach, vmax=reach)
        for (row, column), value in np.ndenumerate(matrix):
            if abs(value) >= 0.005:
                ink = "white" if abs(value) > 0.6 * reach else "black"
                text = f"{value:.2f}".replace("-", "−").replace("0.", ".").removesuffix(".00")
                ax.text(column, row, text, ha="center", va="center", color=ink)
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


def multipliers(table: pd.DataFrame, *, ylabel: str = "change in y") -> Figure:
    """A table from `Fit.multipliers`: each lag's effect and their running sum, with 95% bands."""
    figure = new_figure()
    left, right = figure.subplots(1, 2)
    left.errorbar(table.index, table["effect"], 1.96 * table["se"], fmt="o", markersize=4)
    total, reach = table["cumulative"], 1.96 * table["cumulative_se"]
    right.fill_between(table.index, total - reach, total + reach, **BAND)
    right.plot(total, **ESTIMATE)
    for ax, title in (left, "x is 1 higher, once"), (right, "x stays 1 higher"):
        ax.axhline(0, **DATA)
        ax.set(title=f"{title} (95% intervals)", xlabel="lag (periods)", ylabel=plain(ylabel))
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return figure
