"""The library's reference, written from its docstrings as pages of MyST."""

import inspect
import re
from collections import defaultdict
from typing import Any

import course_lib
from course_lib import guide, plots
from course_tools.publishing.formulas import with_formulas

TITLES = {
    "estimators": "Estimators",
    "results": "Results",
    "checking": "Checks and comparisons",
    "series": "Series and filters",
    "data": "Data",
    "guide": "The guided analysis",
    "plots": "Plots",
}
LONGEST_DEFAULT = 60  # characters


def _paragraphs(item: Any) -> list[str]:
    text, _, example = (inspect.getdoc(item) or "").partition(">>>")
    paragraphs_and_items = re.split(r"\n\n|\n(?=- )", text.strip())
    prose = [with_formulas(each) for each in paragraphs_and_items]
    if example:
        prose.append(f"```pycon\n>>>{example}\n```")
    return prose


def _signature(item: Any) -> str:
    if not inspect.isfunction(inspect.unwrap(item)):
        return ""
    bare = []
    for each in inspect.signature(item).parameters.values():
        default = Ellipsis if len(repr(each.default)) > LONGEST_DEFAULT else each.default
        if each.name != "self":
            bare.append(each.replace(annotation=each.empty, default=default))
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def _entry(name: str, item: Any, in_class: bool = False) -> str:
    parts, kind = _paragraphs(item), "method" if in_class else "function"
    if isinstance(item, property):
        kind = "property"
    if inspect.isclass(item):
        kind = "class"
        parts += [
            _entry(member_name, member, in_class=True)
            for member_name, member in vars(item).items()
            if not member_name.startswith("_")
            and member.__doc__
            and (inspect.isfunction(member) or isinstance(member, property))
        ]
    fence = "`" * (4 if in_class else 5)
    module, _, name = name.rpartition(".")
    opening = f"{fence}{{py:{kind}}} {name}{_signature(item)}"
    if module:
        opening += f"\n:module: {module}"
    return "\n\n".join([opening, *parts, fence])


def reference_pages() -> dict[str, str]:
    """A page for each layer of the library, and one that lists them all, by path under docs/."""
    layers: dict[str, dict[str, Any]] = defaultdict(dict)
    for prefix, module in ("cl", course_lib), ("guide", guide), ("plots", plots):
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            if callable(item := getattr(module, name)):
                layers[item.__module__.split(".")[1]][f"{prefix}.{name}"] = item
    pages, overview = {}, ["# Library reference", "Here `cl` stands for `course_lib`."]
    for layer, title in TITLES.items():
        entries = layers.pop(layer)
        pages[f"reference/{layer}"] = "\n\n".join(
            [f"# {title}", *(_entry(*each) for each in entries.items())]
        )
        overview += [f"## {title}", " · ".join(f"{{py:obj}}`{name}`" for name in entries)]
    assert not layers, f"no page for {list(layers)}"
    overview.append("\n".join(["```{toctree}", ":hidden:", *pages, "```"]))
    return pages | {"reference": "\n\n".join(overview)}
