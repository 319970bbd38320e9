"""A widget of lecture 7, which works on the reader's own data."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from course_lib import acf, ljung_box
from course_lib.checking.diagnostics import checking_lag
from course_lib.data.inputs import SeriesLike, TableLike, prepare
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import Regression
from course_lib.plots.correlograms import band_rows, draw_stems
from course_lib.plots.style import DATA
from course_lib.results.report import p_value, significant
from course_lib.widgets.common import INNOVATION_ACF, LAGS
from course_lib.widgets.explorer import Explorer, Slider
from course_lib.widgets.view import Panel, View


def order_explorer(
    y: SeriesLike, X: TableLike, order: Sequence[int], seasonal_order: Sequence[int] | None
) -> Explorer:
    sample, start = prepare(y, X), Orders.checked(order, seasonal_order)

    def view(p: int = start.p, d: int = start.d, q: int = start.q) -> View:
        """The innovations of your regression, and their ACF, for the chosen order of the errors."""
        orders = start._replace(p=p, d=d, q=q)
        fit = Regression(sample, orders).fit(orders).announced()
        lags = checking_lag(fit)

        def draw(left: Axes, right: Axes) -> None:
            left.plot(fit.resid.to_numpy() / np.sqrt(fit.sigma2), **DATA)
            shown = min(LAGS, fit.nobs // 2)
            draw_stems(right, acf(fit.resid, shown).iloc[1:], band_rows(fit.resid, shown))

        numbers = {
            name: f"{significant(fit.params[name], 3)} (s.e. {significant(fit.bse[name], 2)})"
            for name in sample.names[:1]
        }
        numbers["AICc (for one d only)"] = f"{fit.aicc:.1f}"
        numbers[f"Ljung–Box p, {lags} lags"] = p_value(ljung_box(fit, lags)["pvalue"].iloc[-1])
        panel = Panel("Innovations", "row", "standard deviations", (-1, len(sample.y)), (-5, 5))
        return View((panel, INNOVATION_ACF), draw, numbers)

    sliders = {"p": ("AR order p", 3), "d": ("Differences d", 1), "q": ("MA order q", 2)}
    return Explorer(
        view,
        {
            key: Slider(text, 0, max(most, getattr(start, key)))
            for key, (text, most) in sliders.items()
        },
        slow=True,
    )


def own_orders(
    y: SeriesLike,
    X: TableLike = None,
    order: Sequence[int] = (1, 0, 0),
    seasonal_order: Sequence[int] | None = None,
) -> None:
    """Show sliders for p, d and q on any data, starting at `order`."""
    order_explorer(y, X, order, seasonal_order)()
