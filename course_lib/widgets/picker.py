"""Upload a file, see what was read from it, and pick the columns to analyse."""

from contextlib import redirect_stdout
from functools import cache
from html import escape
from io import StringIO
from typing import Any, NamedTuple

import ipywidgets

from course_lib.data.reading.arranging import LAYOUTS
from course_lib.data.reading.table import read_table
from course_lib.results.report import inert
from course_lib.widgets.explorer import display_live

STILL = "An upload button appears here when the notebook is running."


@cache
def _upload_button() -> ipywidgets.FileUpload:
    return ipywidgets.FileUpload(accept=".csv,.tsv,.txt,.dat,.xlsx")


def upload() -> ipywidgets.FileUpload:
    """Show an upload button. It is always the same one, so Run All keeps its file."""
    display_live(_upload_button(), {"text/plain": STILL})
    return _upload_button()


class Picked(NamedTuple):
    """None means that nothing was picked."""

    file: Any = None
    layout: str | None = None
    response: str | None = None
    regressors: list[str] | None = None
    logs: list[str] | None = None


class Picker:
    """The upload button; under it, once there is a file, its first rows and the choices."""

    def __init__(self, button: ipywidgets.FileUpload):
        self.button, self.preview, self.settings = button, ipywidgets.HTML(), ipywidgets.HTML()
        layouts = [("work it out", None), *((name, name) for name in LAYOUTS)]
        self.layout = ipywidgets.Dropdown(options=layouts, description="Layout")
        self.response = ipywidgets.Dropdown(description="Response")
        self.inputs = ipywidgets.SelectMultiple(description="Inputs")
        self.logs = ipywidgets.SelectMultiple(description="In logs")
        self.columns = ipywidgets.HBox(layout={"flex_flow": "row wrap"})
        self.box = ipywidgets.VBox([button])
        for control in button, self.layout:
            control.observe(self._read, "value")
        self.response.observe(self._offer_inputs, "value")
        for control in self.response, self.inputs, self.logs:
            control.observe(self._show_settings, "value")
        self._read()

    def _read(self, _change: object = None) -> None:
        if not self.button.value:
            return
        self.box.children = [self.button, self.layout, self.preview, self.columns, self.settings]
        numeric, said = [], StringIO()
        try:
            with redirect_stdout(said):
                data = read_table(self.button.value, layout=self.layout.value)
            numeric = [*map(str, data.select_dtypes("number"))]
            shown = f"<p>{escape(said.getvalue())}</p>{data.head().to_html(max_cols=12, border=0)}"
        except ValueError as error:
            shown = f"<p><b>{escape(str(error))}</b> Arguments go in READING, below.</p>"
        self.preview.value = inert(f'<div style="line-height:1.4">{shown}</div>')
        self.response.options = self.logs.options = numeric
        self.response.value = numeric[0] if numeric else None
        self._offer_inputs()
        self.columns.children = [self.response, self.inputs, self.logs] if numeric else []
        self._show_settings()

    def _offer_inputs(self, _change: object = None) -> None:
        others = [name for name in self.response.options if name != self.response.value]
        self.inputs.options = others
        self.inputs.value = others

    def _show_settings(self, _change: object = None) -> None:
        picked = self.picked()
        lines = [f"{name.upper()} = {getattr(picked, name)!r}" for name in Picked._fields[1:]]
        self.settings.value = inert(
            "<p>Hold Ctrl or ⌘ to pick several, then choose Run All. To keep these choices for "
            f"another day, copy them into the settings:</p><pre>{escape(chr(10).join(lines))}</pre>"
        ) * (picked.response is not None)

    def picked(self) -> Picked:
        if not self.button.value:
            return Picked()
        if self.response.value is None:
            return Picked(self.button.value, self.layout.value)
        columns = self.response.value, [*self.inputs.value], [*self.logs.value]
        return Picked(self.button.value, self.layout.value, *columns)

    def with_settings(self, *settings: Any) -> Picked:
        """The settings, in the order of `Picked`; unless they name a file, picks fill any None."""
        given = Picked(*settings)
        picked = self.picked() if given.file is None else Picked()
        if given.regressors is None and given.response and picked.regressors:
            picked = picked._replace(
                regressors=[n for n in picked.regressors if n != given.response]
            )
        return Picked(*(b if a is None else a for a, b in zip(given, picked, strict=True)))


@cache
def _picker() -> Picker:
    return Picker(_upload_button())


def pick_columns() -> Picker:
    """Show the picker. It is always the same one, so Run All keeps its file and choices."""
    display_live(_picker().box, {"text/plain": STILL})
    return _picker()
