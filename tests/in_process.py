"""Run a notebook's code in this process, which saves the seconds that a kernel takes to start.

nbval runs each stored lecture in a real kernel.
"""

import ast
import contextlib
import io
import warnings
from functools import cache
from typing import NamedTuple
from unittest import mock

import matplotlib
import nbformat

from course_lib.locations import chapters


class Output(NamedTuple):
    printed: str
    warnings: list[str]


@cache
def shown_in_lectures():
    """The last expressions of the lectures' cells, outside the exercises. nbval runs them all."""
    shown = set()
    for path in chapters():
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code" and "exercise" not in cell.metadata.get("tags", []):
                shown.add(ast.unparse(ast.parse(cell.source).body[-1]))
    return shown


def run_cells(sources, folder, leaving_out=()):
    """Each cell's output. As in a notebook, a last expression is shown, and an error stops it.

    A last expression whose text is in `leaving_out` is not evaluated.
    """
    from matplotlib import pyplot

    matplotlib.use("agg")
    names, outputs = {"__name__": "__main__"}, []
    small_pictures = mock.patch("course_lib.plots.display.STORED_DPI", 36)
    with contextlib.chdir(folder), matplotlib.rc_context(), small_pictures:
        for source in sources:
            with (
                contextlib.redirect_stdout(io.StringIO()) as printed,
                warnings.catch_warnings(record=True, action="default") as caught,
            ):
                _run(source, names, leaving_out)
            pyplot.close("all")
            outputs.append(Output(printed.getvalue(), [str(each.message) for each in caught]))
    return outputs


def _run(source, names, leaving_out):
    cell = ast.parse(source)
    last = cell.body.pop() if cell.body and isinstance(cell.body[-1], ast.Expr) else None
    exec(compile(cell, "<cell>", "exec"), names)
    if last is None or ast.unparse(last) in leaving_out:
        return
    value = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
    if value is not None:
        print(repr(value))
        if hasattr(value, "_repr_html_"):
            value._repr_html_()
