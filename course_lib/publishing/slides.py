"""Static reveal.js decks, cut from the lectures by their slide metadata."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from course_lib.publishing.rendering import (
    FRAMES,
    MATHJAX,
    REVEAL,
    cells_as_html,
    start_output,
    title_of,
)


def cut(cells: Iterable[NotebookNode]) -> list[tuple[list[NotebookNode], list[NotebookNode]]]:
    """Each slide's visible cells, and its speaker's notes."""
    slides: list[tuple[list[NotebookNode], list[NotebookNode]]] = []
    for cell in cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type", "-")
        if kind in ("slide", "subslide") or not slides:
            slides.append(([], []))
        if kind != "skip":
            slides[-1][kind == "notes"].append(cell)
    return slides


def build_slides(notebooks: Sequence[Path], folder: Path) -> None:
    start_output(folder, MATHJAX | REVEAL)
    for path in notebooks:
        cells = nbformat.read(path, as_version=4).cells
        slides = [tuple(map(cells_as_html, slide)) for slide in cut(cells)]
        deck = FRAMES.get_template("deck.html").render(
            title=title_of(cells), slides=slides, assets="assets"
        )
        (folder / f"{path.stem}.html").write_text(deck, encoding="utf-8")
        print(f"{folder / path.stem}.html: {len(slides)} slides")
