"""Notebook cells as HTML that needs no script and no network. Formulas become MathML."""

import re
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import tostring

import mistune
from latex2mathml.converter import convert_to_element
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

# With these, a formula could carry a link or restyle the page.
UNSAFE_ATTRIBUTES = ("href", "style", "class", "id", "src")
COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")
CODE_COLOURS = HtmlFormatter(style="xcode").get_style_defs(".code")


@lru_cache(maxsize=2000)
def _formula(latex: str, display: str) -> str:
    # latex2mathml knows "aligned" only by its other name.
    latex = latex.replace("{aligned}", "{align*}")
    try:
        root = convert_to_element(latex, display=display)
    except Exception:  # it has a dozen kinds of error, and a student's formula may be anything
        return f"<code>{escape(latex)}</code>"
    for element in root.iter():
        element.text = element.text and unescape(element.text)
        for name in UNSAFE_ATTRIBUTES:
            element.attrib.pop(name, None)
    return tostring(root, encoding="unicode", method="html")


@lru_cache(maxsize=2000)  # most code is the same for everyone
def code(source: str) -> str:
    coloured = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
    return f'<pre class="code" tabindex="0">{coloured}</pre>'


class _Renderer(mistune.HTMLRenderer):
    def heading(self, text: str, level: int, **_: object) -> str:
        return f'<p class="heading">{text}</p>'  # the page has its own outline

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A path to another notebook would lead nowhere from this page."""
        return super().link(text, url, title) if url.startswith(("https:", "http:")) else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return super().image(text, url, title) if url.startswith("data:image/") else text

    def inline_math(self, text: str) -> str:
        return _formula(text, "inline")

    def block_math(self, text: str) -> str:
        return f'<span class="formula" tabindex="0">{_formula(text, "block")}</span>'


@lru_cache(maxsize=2000)
def prose(markdown: str, is_trusted: bool = False) -> str:
    """HTML in the text stays text, unless it is the course's or the instructor's own."""
    renderer = _Renderer(escape=not is_trusted)
    return str(mistune.create_markdown(renderer=renderer, plugins=["math", "table"])(markdown))


def _output(output: NotebookNode, is_trusted: bool) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        about = output.get("metadata", {}).get("image/png", {})
        alt = escape(str(about.get("alt", "A figure drawn by this cell")))
        picture = re.sub(r"[^A-Za-z0-9+/=]", "", data["image/png"])
        return f'<img alt="{alt}" src="data:image/png;base64,{picture}">'
    if is_trusted and "text/markdown" in data:
        return prose(data["text/markdown"], is_trusted)
    text = output.get("text") or output.get("evalue") or data.get("text/plain", "")
    return f'<pre class="output" tabindex="0">{escape(COLOUR_CODES.sub("", str(text)))}</pre>'


def cell_html(cell: NotebookNode, is_trusted: bool = False) -> str:
    if cell.cell_type != "code":
        return prose(cell.source, is_trusted)
    outputs = "".join(_output(output, is_trusted) for output in cell.outputs)
    return code(cell.source) + outputs if cell.source.strip() else outputs
