"""The library's reference page, written from its docstrings."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import course_lib
from course_lib import plots


def _prose(item: Any) -> str:
    text, _, example = (inspect.getdoc(item) or "").partition(">>>")
    text = re.sub(r"(?:(?<=\b[yX])|(?<=₀))\*(?!\*)", r"\\*", text)  # y* is a name, not emphasis
    return text + (f"```python\n>>>{example}\n```" if example else "")


def _entry(name: str, item: Any) -> Iterator[str]:
    yield f"### {name}"
    if inspect.isfunction(item):
        parameters = inspect.signature(item).parameters.values()
        bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
        yield f"`{name}{inspect.Signature(bare)}`"
    yield _prose(item)
    for member_name, member in vars(item).items() if inspect.isclass(item) else ():
        if not member_name.startswith("_") and (
            inspect.isfunction(member) or isinstance(member, property)
        ):
            yield from _entry(f"{item.__name__}.{member_name}", member)


def reference_markdown() -> str:
    parts = ["# Library reference"]
    for prefix, module in ("cl", course_lib), ("plots", plots):
        parts += [f"## {module.__name__}", _prose(module)]
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            if callable(item := getattr(module, name)):
                parts += _entry(f"{prefix}.{name}", item)
    return "\n\n".join(parts)
