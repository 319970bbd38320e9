"""Plots of correlation against lag."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course_lib.data.inputs import Array, SeriesLike, prepare, prepare_pair, whole_number
from course_lib.plots.style import BAND, ESTIMATE, POINTS, STEMS, new_figure, plain
from course_lib.series import correlation


def draw_stems(ax: Axes, values: pd.Series, n: int | Array | None = None) -> None:
    """A spike for each lag, over the band ±1.96/√n that holds 95% of them for white noise."""
    lags, heights = values.index.to_numpy(float), values.to_numpy(float)
    ends = [lags[0] - 1, lags[-1] + 1]
    if n is not None and np.all(n):
        reach = np.atleast_1d(1.96 / np.sqrt(n))
        edges, reach = (
            (np.r_[ends[0], lags, ends[1]], np.pad(reach, 1, "edge"))
            if np.ptp(reach)
            else (np.array(ends), reach[[0, 0]])
        )
        ax.fill(np.r_[edges, edges[::-1]], np.r_[-reach, reach[::-1]], **BAND)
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
    n: int | Array | None = None,
    *,
    title: str = "",
    ylabel: str = "correlation",
    ax: Axes | None = None,
) -> Figure:
    """Any values indexed by lag, as spikes; with `n` (one, or one a lag), over the noise band."""
    ax = ax or new_figure().subplots()
    draw_stems(ax, values, n)
    ax.set(title=plain(title), xlabel="lag (periods)", ylabel=plain(ylabel))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=[1, 2, 5, 10]))
    return figure_of(ax)


def figure_of(ax: Axes) -> Figure:
    return ax.figure.figure


def band_rows(series: SeriesLike, max_lag: int) -> Array:
    """The n of an ACF's band at lags 1 … max_lag: fewer than the rows, where there are gaps."""
    values = np.asarray(series, dtype=float)
    lags = np.arange(1, whole_number(max_lag, "max_lag", 1) + 1)
    return correlation.effective_rows(values, values, lags[lags < len(values)])


def acf_pacf(series: SeriesLike, max_lag: int = 20, name: str | None = None) -> Figure:
    """The ACF and PACF side by side on one scale, from lag 1."""
    sample, figure = prepare(series), new_figure()
    left, right = figure.subplots(1, 2, sharey=True)
    n, name = band_rows(sample.y, max_lag), name or sample.y_name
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
    return f"← {plain(x_name)} leads    lag h    {plain(y_name)} leads →"


def ccf(
    x: SeriesLike, y: SeriesLike, max_lag: int = 20, *, title: str = "", ax: Axes | None = None
) -> Figure:
    """corr(x[t + h], y[t]) against h, with the axis saying which series leads on each side."""
    pair, ax = prepare_pair(y, x), ax or new_figure().subplots()
    title = title or f"Correlation of {pair.names[0]} at t + h with {pair.y_name} at t"
    values = correlation.ccf(pair.X[:, 0], pair.y, max_lag)
    n = correlation.effective_rows(pair.X[:, 0], pair.y, values.index.to_numpy())
    stems(values, n, title=title, ax=ax)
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
    figure = new_figure(0.8 + 1.55 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for ax, lag in zip(grid, lags, strict=False):
        earlier = pd.Series(pair.X[:, 0]).shift(lag)
        ax.plot(earlier, pair.y, **POINTS | {"markersize": 2, "alpha": 0.4})
        ax.plot(*lowess(pair.y, earlier, it=1, delta=0.01 * np.nanstd(pair.X)).T, "-", **ESTIMATE)
        ax.set_title(f"lag {lag}: corr. {correlations[-lag]:z.2f}".replace("-", "−"))
    for ax in grid[len(lags) :]:
        ax.remove()
    figure.supxlabel(f"{plain(pair.names[0])} at t − lag", fontsize="medium")
    figure.supylabel(f"{plain(pair.y_name)} at t", fontsize="medium")
    return figure
