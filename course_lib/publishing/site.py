"""The static web book: the README, the lectures, the manual and the library's reference."""

import posixpath
import re
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from course_lib.locations import COURSE, lectures
from course_lib.publishing.reference import reference_markdown
from course_lib.publishing.rendering import FRAMES, MATHJAX, cells_as_html, start_output, title_of


def _page_name(source: str) -> str:
    """Pages keep their places in the course's tree, so that relative links still hold."""
    return "index.html" if source == "README.md" else f"{posixpath.splitext(source)[0]}.html"


def _sections(notebooks: Path) -> dict[str, dict[str, list[NotebookNode]]]:
    def texts(*patterns: str) -> dict[str, list[NotebookNode]]:
        return {
            path.relative_to(COURSE).as_posix(): [
                new_markdown_cell(path.read_text(encoding="utf-8"))
            ]
            for pattern in patterns
            for path in sorted(COURSE.glob(pattern))
        }

    return {
        "Course": texts("README.md"),
        "Lectures": {
            f"notebooks/{path.name}": nbformat.read(path, 4).cells for path in lectures(notebooks)
        },
        "Manual": texts("docs/*.md", "data/README.md")
        | {"docs/reference.md": [new_markdown_cell(reference_markdown())]},
    }


def build_site(notebooks: Path, folder: Path) -> None:
    start_output(folder, MATHJAX)
    sections = _sections(notebooks)
    pages = {source: cells for section in sections.values() for source, cells in section.items()}
    for source, cells in pages.items():
        here = posixpath.dirname(source) or "."
        contents = {
            heading: [
                (
                    posixpath.relpath(_page_name(other), here),
                    title_of(pages[other]),
                    other == source,
                )
                for other in section
            ]
            for heading, section in sections.items()
        }
        page = FRAMES.get_template("page.html").render(
            title=title_of(cells),
            contents=contents,
            body=_relink(cells_as_html(cells), here, set(pages), folder),
            assets=posixpath.relpath("assets", here),
        )
        (folder / here).mkdir(exist_ok=True)
        (folder / _page_name(source)).write_text(page, encoding="utf-8")
    print(f"{folder / 'index.html'}: {len(pages)} pages")


def _relink(html: str, here: str, pages: set[str], folder: Path) -> str:
    """Point links at the built pages, bring pictures along, and unlink what is not in the book."""

    def target(link: str) -> str:
        return posixpath.normpath(posixpath.join(here, link))

    def anchor(match: re.Match[str]) -> str:
        if target(match[1]) not in pages:
            return match[2]
        return f'<a href="{posixpath.relpath(_page_name(target(match[1])), here)}">{match[2]}</a>'

    for picture in map(target, re.findall(r'<img[^>]* src="([^":]+)"', html)):
        if not picture.startswith(("..", "/")) and (COURSE / picture).is_file():
            (folder / picture).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(COURSE / picture, folder / picture)
    return re.sub(r'<a href="([^":#]+)">(.*?)</a>', anchor, html, flags=re.DOTALL)
