"""What a widget shows for one choice of settings, and how that becomes an image quickly.

Most of matplotlib's time goes on axes, ticks and text. A view therefore keeps its fixed frame apart
from its marks: the frame is drawn once and kept as pixels, and each update paints only the marks.
Fixed axes also let the eye compare one setting with the next.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from PIL import Image

from course_lib.plots.style import HEIGHT, SETTINGS, WIDTH

DPI = 100


@dataclass(frozen=True)
class Panel:
    """The fixed part of one set of axes. `backdrop` draws whatever no control changes."""

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    legend: Mapping[str, dict[str, Any]] = field(default_factory=dict, hash=False)
    backdrop: Callable[[Axes], object] | None = None
    width: float = 1.0
    xticks: tuple[str, ...] = ()  # names for the positions 0, 1, 2, …


@dataclass(frozen=True)
class View:
    """`draw` receives one Axes for each panel. `numbers` and `remark` go under the figure."""

    panels: tuple[Panel, ...]
    draw: Callable[..., object]
    numbers: dict[str, str]
    remark: str = ""

    def figure(self) -> Figure:
        """The view as an ordinary, new matplotlib figure."""
        figure = _frame(self.panels)
        self.draw(*figure.axes)
        return figure

    @contextmanager
    def marks_on(self, figure: Figure) -> Iterator[list[Artist]]:
        """The marks alone, in drawing order, for as long as the frame in `figure` is borrowed."""
        fixed = {child for ax in figure.axes for child in ax.get_children()}

        def added() -> list[Artist]:
            return [each for ax in figure.axes for each in ax.get_children() if each not in fixed]

        try:
            self.draw(*figure.axes)
            yield sorted(added(), key=lambda mark: mark.get_zorder())
        finally:
            for mark in added():
                mark.remove()

    def png(self) -> bytes:
        canvas, background = painted_frame(self.panels)
        canvas.restore_region(background)
        with self.marks_on(canvas.figure) as marks:
            for mark in marks:
                mark.draw(canvas.get_renderer())
        image = BytesIO()
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
            image, "png", compress_level=1
        )
        return image.getvalue()


def _frame(panels: tuple[Panel, ...], dpi: int = DPI) -> Figure:
    with mpl.rc_context(SETTINGS):
        figure = Figure((WIDTH, HEIGHT), dpi, layout="constrained")
        widths = [panel.width for panel in panels]
        axes = figure.subplots(1, len(panels), squeeze=False, width_ratios=widths)[0]
        for ax, panel in zip(axes, panels, strict=True):
            if panel.backdrop:
                panel.backdrop(ax)
            ax.set(
                title=panel.title,
                xlabel=panel.xlabel,
                ylabel=panel.ylabel,
                xlim=panel.xlim,
                ylim=panel.ylim,
            )
            ax.xaxis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=np.ptp(panel.xlim) > 4)
            )
            if panel.xticks:
                ax.set_xticks(range(len(panel.xticks)), panel.xticks)
            ax.tick_params(labelsize=SETTINGS["font.size"])
        legend = {label: look for panel in panels for label, look in panel.legend.items()}
        if legend:
            handles = [Line2D([], [], **look) for look in legend.values()]
            figure.legend(handles, list(legend), loc="outside lower center", ncols=len(legend))
    return figure


@lru_cache(maxsize=24)
def painted_frame(panels: tuple[Panel, ...], dpi: int = DPI) -> tuple[FigureCanvasAgg, Any]:
    canvas = FigureCanvasAgg(_frame(panels, dpi))
    canvas.draw()
    return canvas, canvas.copy_from_bbox(canvas.figure.bbox)
