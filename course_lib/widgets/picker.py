"""Upload files, see what was read from them, and pick the columns to analyse."""

from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets
import pandas as pd

from course_lib.data.reading.arranging import LAYOUTS
from course_lib.locations import DATA
from course_lib.widgets.explorer import display_live
from course_lib.widgets.loading import categorical_columns, load_files
from course_lib.widgets.preview import first_rows, paragraph, snippet
from course_lib.widgets.upload_names import UNNAMED
from course_lib.widgets.uploader import Uploader

STILL = "An upload button appears here when the notebook is running."
EXAMPLE = "This is the bundled example, not your data: nothing is uploaded, and PATH is None."


class Picked(NamedTuple):
    """None means that nothing was picked. `file` is a list if there are several."""

    file: Any = None
    layout: str | None = None
    response: str | None = None
    regressors: list[str] | None = None
    logs: list[str] | None = None


class DataProblem(ValueError):
    """Something for the student to mend in the data or the settings."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [f"The notebook has stopped here. {self}"]


class Picker:
    """The upload button; under it, once there is a file, the first rows and the choices.

    The store holds the picks and the controls only show them, so a pick outlasts a spell in which
    its file cannot be read, as after a restart and before READING has been run.
    """

    def __init__(self, several: bool = False):
        self.uploader = Uploader(several, on_change=self._read)
        self.button = self.uploader.button
        self.preview, self.settings = ipywidgets.HTML(), ipywidgets.HTML()
        layouts = [("work it out", None), *((name, name) for name in LAYOUTS)]
        self.layout = ipywidgets.Dropdown(options=layouts, description="Layout")
        self.response = ipywidgets.Dropdown(description="Response")
        self.inputs = ipywidgets.SelectMultiple(description="Inputs")
        self.logs = ipywidgets.SelectMultiple(description="In logs")
        self.columns = ipywidgets.HBox(
            [self.response, self.inputs, self.logs], layout={"flex_flow": "row wrap"}
        )
        self.box = ipywidgets.VBox()
        self._numeric: list[str] = []
        self._categorical: list[str] = []
        self._arguments: tuple[Any, Any, Any] = None, None, None  # LAYOUT, READING, COMBINING
        self._is_showing = False
        for control in self.layout, self.response, self.inputs, self.logs:
            control.observe(self._keep_pick, "value")
        self._read()

    def refresh(self) -> None:
        self.uploader.refresh()
        self._read()

    def picked(self) -> Picked:
        store = self.uploader.store
        if store.is_lost:
            raise DataProblem(store.trouble)
        files = [store.file(name) for name in store.names]
        if not files:
            return Picked()
        return Picked(files[0] if len(files) == 1 else files, self._layout(), *self._columns())

    def with_settings(self, *settings: Any) -> Picked:
        """The settings, in the order of `Picked`; unless they name a file, picks fill any None."""
        given = Picked(*settings)
        picked = self.picked() if given.file is None else Picked()
        if given.response and picked.regressors is not None:
            picked = picked._replace(regressors=self._inputs_for(given.response))
        return Picked(*(b if a is None else a for a, b in zip(given, picked, strict=True)))

    def load(
        self,
        path: Any = None,
        layout: str | None = None,
        reading: Any = None,
        combining: Any = None,
        response: str | None = None,
        regressors: list[str] | None = None,
        logs: list[str] | None = None,
    ) -> tuple[pd.DataFrame, Picked]:
        """The data and the choices: from `path`, or else the uploads, or else the example."""
        if path is None:
            self._arguments = layout, reading, combining
            self.refresh()
        chosen = self.with_settings(path, layout, response, regressors, logs)
        if chosen.file is None:
            self._announce_example()
            # READING and COMBINING were written for other files, and may be wanted again.
            return load_files([DATA / "sales.csv"]), chosen
        if path is None:
            print(self.uploader.whereabouts())
        elif self.uploader.store.names:
            print("PATH is set, so the data and the choices come from the settings alone.")
        files = [*chosen.file] if isinstance(chosen.file, list | tuple) else [chosen.file]
        if not files:
            raise DataProblem("PATH is an empty list. Name a file in it, or set PATH = None.")
        return load_files(files, chosen.layout, reading, combining), chosen

    @staticmethod
    @contextmanager
    def short_errors() -> Iterator[None]:
        """Inside this, a fault in the data stops the notebook with a message and no traceback."""
        try:
            yield
        except ValueError as error:
            raise DataProblem(str(error)) from error

    def _announce_example(self) -> None:
        store = self.uploader.store
        print(EXAMPLE)
        if store.trouble:
            print(store.trouble)
        # Stored outputs come from a kernel with no name, and must not depend on anyone's uploads.
        if store.folder.name != UNNAMED and store.neighbours():
            print("Another notebook in this folder has uploads. The upload cell offers them.")

    def _layout(self) -> str | None:
        """Files seldom share a layout, so the control is only for a single file."""
        store = self.uploader.store
        if len(store.names) == 1 and store.picks.get("layout") in LAYOUTS:
            return store.picks["layout"]
        return None

    def _columns(self) -> tuple[Any, Any, Any]:
        """The response, the inputs and the logs, among the columns that there are now."""
        if not self._numeric:
            return None, None, None
        picks = self.uploader.store.picks
        response = picks.get("response")
        if response not in self._numeric:
            response = self._numeric[0]
        logs = [name for name in self._numeric if name in picks.get("logs", [])]
        return response, self._inputs_for(response), logs

    def _inputs_for(self, response: str) -> list[str]:
        offered = [name for name in self._numeric + self._categorical if name != response]
        picks = self.uploader.store.picks.get("regressors", self._numeric)
        if picks and not any(name in self._numeric + self._categorical for name in picks):
            picks = self._numeric  # those picks were for files that have gone
        return [name for name in offered if name in picks]

    def _read(self) -> None:
        store, said = self.uploader.store, StringIO()
        self._numeric, self._categorical = [], []
        self.preview.value = ""
        if store.names:
            layout, reading, combining = self._arguments
            try:
                files = [store.file(name) for name in store.names]
                with redirect_stdout(said):
                    data = load_files(files, layout or self._layout(), reading, combining)
            except ValueError as error:
                self.preview.value = paragraph(said.getvalue()) + paragraph(str(error), True)
            else:
                self._numeric = [*map(str, data.select_dtypes("number"))]
                self._categorical = categorical_columns(data)
                self.preview.value = paragraph(said.getvalue()) + first_rows(data)
        self._show()

    def _keep_pick(self, change: Any) -> None:
        if self._is_showing:
            return
        controls = {
            self.layout: "layout",
            self.response: "response",
            self.inputs: "regressors",
            self.logs: "logs",
        }
        pick = [*change.new] if isinstance(change.new, tuple) else change.new
        self.uploader.pick(**{controls[change.owner]: pick})
        if change.owner is self.layout:
            self._read()
        else:
            self._show()

    def _show(self) -> None:
        response, inputs, logs = self._columns()
        self._is_showing = True
        try:
            self.layout.value = self._layout()
            self.response.options = self.logs.options = self._numeric
            self.inputs.options = [n for n in self._numeric + self._categorical if n != response]
            self.response.value = response
            self.inputs.value, self.logs.value = inputs or [], logs or []
        finally:
            self._is_showing = False
        parts = [self.uploader.box]
        if len(self.uploader.store.names) == 1:
            parts.append(self.layout)
        parts.append(self.preview)
        if self._numeric:
            self.settings.value = self._snippet()
            parts += [self.columns, self.settings]
        self.box.children = parts

    def _snippet(self) -> str:
        store = self.uploader.store
        advice = (
            "Hold Ctrl or ⌘ to pick several, then choose Run All. To write these choices into the "
            "notebook itself, copy them into the settings"
        )
        if store.unsaved:
            advice += ", and put the files beside the notebook"
            paths = store.names
        elif store.folder.is_relative_to(Path.cwd()):
            paths = [(store.folder / n).relative_to(Path.cwd()).as_posix() for n in store.names]
        else:
            paths = [(store.folder / name).as_posix() for name in store.names]
        values = paths[0] if len(paths) == 1 else paths, self._layout(), *self._columns()
        names = "PATH", "LAYOUT", "RESPONSE", "REGRESSORS", "LOGS"
        return snippet(dict(zip(names, values, strict=True)), f"{advice}:")


@cache
def _picker(several: bool) -> Picker:
    return Picker(several)


def upload() -> ipywidgets.FileUpload:
    """Show an upload button for one file, which is kept beside the notebook."""
    uploader = _picker(False).uploader
    uploader.refresh()
    display_live(uploader.box, {"text/plain": STILL})
    return uploader.button


def pick_columns(several: bool = False) -> Picker:
    """Show the picker, for one file or for `several`. Files and picks are kept for next time.

    An upload replaces one of the same name. Remove deletes the stored copy, unless it has been
    edited. A notebook renamed while open takes its uploads along; a copy starts with none, and is
    offered those of the old name. In a read-only folder they last until the kernel stops. Notebooks
    whose editor does not tell the kernel their name share one folder. A text column with 2 to 12
    recurring values is offered as an input, if it is constant within each joined period.
    """
    picker = _picker(several)
    picker.refresh()
    display_live(picker.box, {"text/plain": STILL})
    return picker
