"""The files that go with a notebook because it names them: a picture, a table or a module."""

import re
from collections.abc import Iterable
from pathlib import Path

QUOTED = re.compile(r"""["'(](?:\./)?((?:\w[\w .-]{0,99}/){0,4}\w[\w .-]{0,99}\.\w{1,9})["')]""")
IMPORTED = re.compile(r"^[ \t]*(?:import|from|%run) +(\w{1,99})", re.MULTILINE)


def files_named_in(sources: Iterable[str]) -> list[str]:
    """Relative paths that stay inside the notebook's folder. Most will not exist."""
    text = "\n".join(sources)
    modules = [f"{name}.py" for name in IMPORTED.findall(text)]
    return sorted({*QUOTED.findall(text), *modules})


def companions_of(notebook: Path, sources: Iterable[str]) -> dict[str, bytes]:
    """Never another notebook or the data generator, which could give answers away."""
    found = {}
    for name in files_named_in(sources):
        path = notebook.parent / name
        if path.is_file() and path.suffix != ".ipynb" and path != notebook.with_suffix(".py"):
            found[name] = path.read_bytes()
    return found
