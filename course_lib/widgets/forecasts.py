"""Widgets of lecture 6: forecasts under a scenario, and the shape of an intervention."""

import numpy as np
from matplotlib.axes import Axes
from scipy.signal import lfilter

from course_lib import arima_errors
from course_lib.plots.style import BAND, DATA, ESTIMATE
from course_lib.widgets.common import dataset
from course_lib.widgets.explorer import Choice, Slider, explorer
from course_lib.widgets.view import Panel, View

MOST_MONTHS = 24


def _draw_quotes(ax: Axes) -> None:
    quotes = dataset("insurance")["Quotes"].to_numpy()
    ax.plot(np.arange(1 - len(quotes), 1), quotes, **DATA)


@explorer(
    spending=Slider("TV spending", 6.0, 11.0, 0.5),
    horizon=Slider("Months ahead", 1, MOST_MONTHS),
    p=Slider("AR order p", 0, 3),
)
def scenario(spending: float = 8.0, horizon: int = 12, p: int = 2) -> View:
    """Forecast quotations for a constant level of television spending. The interval widens over
    the first few months and then levels off."""
    data = dataset("insurance")
    ahead = arima_errors(data["Quotes"], data["TVadverts"], (p, 0, 0)).forecast(
        [spending] * horizon
    )
    months = np.arange(1, horizon + 1)

    def draw(ax: Axes) -> None:
        edges = np.r_[0.6, months, horizon + 0.4]
        lower, upper = (np.pad(ahead[end], 1, "edge") for end in ("lower", "upper"))
        ax.fill_between(edges, lower, upper, **BAND)
        ax.plot(months, ahead["mean"].to_numpy(), marker="o", markersize=3, **ESTIMATE)

    legend = {"observed": DATA, "forecast, with its 95% interval": ESTIMATE}
    panel = Panel(
        "Insurance quotations",
        "months after April 2005",
        "quotations",
        (-40, MOST_MONTHS + 1),
        (7, 21),
        legend,
        _draw_quotes,
    )
    numbers = {
        "Last forecast": f"{ahead['mean'].iloc[-1]:.2f}",
        "Its s.e.": f"{ahead['se'].iloc[-1]:.2f}",
        "S.e. one month ahead": f"{ahead['se'].iloc[0]:.2f}",
    }
    return View((panel,), draw, numbers)


@explorer(shape=Choice("Input", ["step", "pulse"]), omega=Slider("ω", 0.0, 0.95, 0.05))
def intervention(shape: str = "step", omega: float = 0.0) -> View:
    """A step or pulse at the seat-belt law, and its fitted effect on casualties. A sudden,
    permanent step gives a fall of about a fifth."""
    roads = dataset("seatbelts")
    law = roads["law"].to_numpy(float)
    event = law if shape == "step" else np.diff(law, prepend=0)
    response = lfilter([1], [1, -omega], event)
    X = {"petrol": np.log(roads["PetrolPrice"]), "law": response}
    fit = arima_errors(np.log(roads["drivers"]), X, (1, 0, 1), (0, 1, 1, 12))
    percent, months = (
        100 * np.expm1(fit.params["law"] * response),
        np.arange(len(law)) - law.argmax(),
    )

    def draw(left: Axes, right: Axes) -> None:
        left.step(months, event, where="mid", **DATA | {"linewidth": 2})
        right.step(months, percent, where="mid", **ESTIMATE)

    panels = (
        Panel("The input", "months since the law", "value", (-6, 22), (-0.1, 1.1)),
        Panel(
            "Its fitted effect on casualties",
            "months since the law",
            "change (%)",
            (-6, 22),
            (-35, 5),
        ),
    )
    numbers = {
        "First month": f"{percent[law.argmax()]:z.0f}%",
        "Last month": f"{percent[-1]:z.0f}%",
        "AICc": f"{fit.aicc:.1f}",
    }
    return View(panels, draw, numbers)
