"""Plots of correlation against lag."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course_lib.data.inputs import SeriesLike, prepare, prepare_pair
from course_lib.plots.style import BAND, ESTIMATE, POINTS, STEMS, new_figure, plain
from course_lib.series import correlation


def draw_stems(ax: Axes, values: pd.Series, n: int | None = None) -> None:
    """A spike for each lag, over the band ±1.96/√n that holds 95% of them for white noise."""
    lags, heights = values.index.to_numpy(float), values.to_numpy(float)
    ends = [lags[0] - 1, lags[-1] + 1]
    if n:
        ax.fill([*ends, *ends[::-1]], np.array([-1, -1, 1, 1]) * 1.96 / np.sqrt(n), **BAND)
    # One broken line draws much faster than a line for each spike.
    spikes = np.column_stack([0 * lags, heights, np.nan * lags]).ravel()
    ax.plot(
        np.r_[np.repeat(lags, 3), ends],
        np.r_[spikes, 0, 0],
        "-",
        color=STEMS["color"],
        linewidth=1.2,
    )
    ax.plot(lags, heights, **STEMS)


def stems(
    values: pd.Series,
    n: int | None = None,
    *,
    title: str = "",
    ylabel: str = "correlation",
    ax: Axes | None = None,
) -> Figure:
    """Any values indexed by lag, as spikes; with `n`, over the white-noise band."""
    ax = ax or new_figure().subplots()
    draw_stems(ax, values, n)
    ax.set(title=plain(title), xlabel="lag (periods)", ylabel=plain(ylabel))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=[1, 2, 5, 10]))
    return figure_of(ax)


def figure_of(ax: Axes) -> Figure:
    return ax.figure.figure


def acf_pacf(series: SeriesLike, max_lag: int = 20, name: str | None = None) -> Figure:
    """The ACF and PACF side by side on one scale, from lag 1."""
    sample, figure = prepare(series), new_figure()
    left, right = figure.subplots(1, 2, sharey=True)
    n, name = int(sample.complete.sum()), name or sample.y_name
    stems(correlation.acf(sample.y, max_lag).iloc[1:], n, title=f"ACF of {name}", ax=left)
    stems(
        correlation.pacf(sample.y, max_lag),
        n,
        title=f"PACF of {name}",
        ylabel="partial correlation",
        ax=right,
    )
    return figure


def lead_label(x_name: str, y_name: str) -> str:
    return f"← {plain(x_name)} leads        lag h (periods)        {plain(y_name)} leads →"


def ccf(
    x: SeriesLike, y: SeriesLike, max_lag: int = 20, *, title: str = "", ax: Axes | None = None
) -> Figure:
    """corr(x[t + h], y[t]) against h, with the axis saying which series leads on each side."""
    pair, ax = prepare_pair(y, x), ax or new_figure().subplots()
    title = title or f"Correlation of {pair.names[0]} at t + h with {pair.y_name} at t"
    stems(
        correlation.ccf(pair.X[:, 0], pair.y, max_lag), int(pair.complete.sum()), title=title, ax=ax
    )
    ax.axvline(0, color="0.7", linewidth=0.8, linestyle="-", zorder=0)
    ax.set_xlabel(lead_label(pair.names[0], pair.y_name))
    return figure_of(ax)


def lagged_scatter(x: SeriesLike, y: SeriesLike, lags: range | list[int] = range(8)) -> Figure:
    """y[t] against x[t − lag] for each lag, with a lowess curve and the cross-correlation."""
    from statsmodels.nonparametric.smoothers_lowess import lowess

    pair = prepare_pair(y, x)
    correlations = correlation.ccf(pair.X[:, 0], pair.y, max(map(abs, lags)))
    columns = min(len(lags), 4)
    rows = -(-len(lags) // columns)
    figure = new_figure(0.8 + 1.7 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for ax, lag in zip(grid, lags, strict=False):
        earlier = pd.Series(pair.X[:, 0]).shift(lag)
        ax.plot(earlier, pair.y, **POINTS | {"markersize": 2, "alpha": 0.4})
        ax.plot(*lowess(pair.y, earlier, it=1, delta=0.01 * np.nanstd(pair.X)).T, "-", **ESTIMATE)
        ax.set_title(f"lag {lag}: r = {correlations[-lag]:z.2f}".replace("-", "−"))
    for ax in grid[len(lags) :]:
        ax.remove()
    figure.supxlabel(f"{plain(pair.names[0])} at t − lag", fontsize="medium")
    figure.supylabel(f"{plain(pair.y_name)} at t", fontsize="medium")
    return figure
