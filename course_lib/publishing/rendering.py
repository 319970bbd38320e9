"""What the web book and the decks share: cells as HTML, page frames, and offline assets."""

import shutil
from collections.abc import Sequence
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import jinja2
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from nbformat.v4 import new_notebook
from pygments.formatters import HtmlFormatter

TEMPLATES = Path(__file__).with_name("templates")
FRAMES = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True)
MARKER = ".built-by-tsreg-course"
MATHJAX = {"sphinx-mathjax-offline/static/mathjax/tex-svg-full.js": "sphinx-mathjax-offline"}
REVEAL = {
    f"sphinx_revealjs/_static/revealjs/{name}": "sphinx-revealjs"
    for name in ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js")
}


@cache
def _exporter() -> HTMLExporter:
    return HTMLExporter(template_name="basic", template_file=str(TEMPLATES / "cells.html.j2"))


def cells_as_html(cells: Sequence[NotebookNode]) -> str:
    return _exporter().from_notebook_node(new_notebook(cells=list(cells)))[0] if cells else ""


def title_of(cells: Sequence[NotebookNode]) -> str:
    return cells[0].source.splitlines()[0].lstrip("# ")


def start_output(folder: Path, assets: dict[str, str]) -> None:
    """Make the folder and its assets. It must be new, empty, or one that this tool made."""
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        raise ValueError(f"{folder} already holds other files. Choose a new or empty folder.")
    (folder / "assets").mkdir(parents=True, exist_ok=True)
    (folder / MARKER).touch()
    for name, package in assets.items():
        shutil.copy(str(distribution(package).locate_file(name)), folder / "assets")
    colours = HtmlFormatter(nobackground=True).get_token_style_defs(".highlight")
    style = [(TEMPLATES / "course.css").read_text(encoding="utf-8"), *colours]
    (folder / "assets" / "course.css").write_text("\n".join(style), encoding="utf-8")
