"""The one diagnostic display used after every fit."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from course_lib.checking.diagnostics import checking_lag, ljung_box
from course_lib.plots.correlograms import band_rows, stems
from course_lib.plots.style import DATA, POINTS, RIVAL, STEMS, TRUTH, new_figure
from course_lib.plots.time_plots import draw_series
from course_lib.results.fit import Fit, require_fit
from course_lib.series.correlation import acf

FLOOR = 0.0005


def diagnostics(fit: Fit, max_lag: int | None = None) -> Figure:
    """The innovations over time, their ACF, a normal Q–Q plot and Ljung–Box p-values."""
    require_fit(fit, "plots.diagnostics")
    max_lag = checking_lag(fit) if max_lag is None else max_lag
    innovations, figure = fit.resid / np.sqrt(fit.sigma2), new_figure(4.0)
    axes = figure.subplot_mosaic([["time"] * 3, ["acf", "normal", "box"]], height_ratios=[2, 3])
    n = int(innovations.count())

    draw_series(axes["time"], innovations, **DATA)
    axes["time"].axhline(0, color="0.7", linewidth=0.8, zorder=0)
    axes["time"].set(title="Standardised innovations", ylabel="s.d.")

    stems(
        acf(innovations, max_lag).iloc[1:],
        band_rows(innovations, max_lag),
        title="Their ACF",
        ax=axes["acf"],
    )

    normal = ndtri((np.arange(n) + 0.5) / n)
    axes["normal"].plot(normal, np.sort(innovations.dropna()), **POINTS | {"markersize": 2.5})
    axes["normal"].axline((0, 0), slope=1, **TRUTH)
    axes["normal"].set(
        title="Normal Q–Q plot", xlabel="normal quantile", ylabel="innovation (s.d.)"
    )

    pvalues = ljung_box(fit, max_lag)["pvalue"]
    axes["box"].plot(pvalues[pvalues >= FLOOR], **STEMS)
    axes["box"].plot(pvalues[pvalues < FLOOR].clip(FLOOR), **STEMS | {"marker": "v"})
    axes["box"].axhline(0.05, **RIVAL)
    axes["box"].xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes["box"].set(
        title="Ljung–Box test",
        xlabel="lags included",
        ylabel="p-value (log scale)",
        yscale="log",
        ylim=(FLOOR / 1.6, 1.4),
    )
    axes["box"].set_yticks([FLOOR, 0.005, 0.05, 1], [f"≤{FLOOR}", "0.005", "0.05", "1"])
    axes["box"].minorticks_off()
    return figure
