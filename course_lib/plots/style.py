"""One look for each role. Colours are Okabe and Ito's, and never the only cue."""

from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

GREY, BLUE, VERMILION, GREEN, PURPLE = "#555555", "#0072B2", "#D55E00", "#009E73", "#CC79A7"

DATA: dict[str, Any] = {"color": GREY, "linewidth": 1.0}
POINTS: dict[str, Any] = {"color": GREY, "marker": "o", "markersize": 3.5, "linestyle": "none"}
ESTIMATE: dict[str, Any] = {"color": BLUE, "linewidth": 2.0}
RIVAL: dict[str, Any] = {"color": VERMILION, "linewidth": 1.8, "linestyle": "--"}
TRUTH: dict[str, Any] = {"color": "black", "linewidth": 1.8, "linestyle": ":"}
CHOSEN: dict[str, Any] = {"color": VERMILION, "marker": "D", "markersize": 8, "linestyle": "none"}
STEMS: dict[str, Any] = {"color": BLUE, "marker": "o", "markersize": 3.5, "linestyle": "none"}
BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "linewidth": 0}

# On a 1280-pixel slide a figure is 1160 pixels wide, which makes this type just over 20 pixels.
WIDTH, HEIGHT, TYPE = 9.0, 3.4, 11.5
SETTINGS: dict[Any, Any] = {
    "figure.figsize": (WIDTH, HEIGHT),
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.wspace": 0.05,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, VERMILION, GREEN, PURPLE]),
    "font.size": TYPE,
    "legend.frameon": False,
}


def use_style() -> None:
    """Give every later matplotlib figure the course's look."""
    mpl.rcParams.update(SETTINGS)


def new_figure(height: float = HEIGHT) -> Figure:
    """A figure that a notebook shows once, when it is the value of a cell."""
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(WIDTH, height), layout="constrained")
    pyplot.close(figure)
    return figure


def plain(text: object) -> str:
    """A user's text as a label, in which dollar signs do not start a formula."""
    return str(text).replace("$", r"\$")
