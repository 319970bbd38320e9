"""Get a file's bytes from wherever it is, and decode them."""

import codecs
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

MOST_BYTES = 20_000_000
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(source: Any) -> tuple[str, bytes]:
    """The name and content of a path, an open file, bytes, or an ipywidgets upload."""
    source = getattr(source, "value", source)
    if isinstance(source, Mapping) and "content" not in source:  # ipywidgets 7 keys files by name
        source = [{"name": name, "content": file["content"]} for name, file in source.items()]
    if isinstance(source, tuple | list):
        if len(source) != 1:
            raise ValueError(f"Upload one file first; there are {len(source)}.")
        source = source[0]
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise ValueError(
                f"There is no file {str(source)!r}. Relative paths start at {Path.cwd()}."
            )
        require_small(path.stat().st_size)
        return path.name, path.read_bytes()
    if isinstance(source, Mapping):
        name, content = source["name"], source["content"]
    elif hasattr(source, "read"):
        name, content = getattr(source, "name", "data"), source.read(MOST_BYTES + 1)
    elif isinstance(source, bytes | bytearray | memoryview):
        name, content = "data", source
    else:
        raise ValueError(f"Give a path, an open file or an upload, not a {type(source).__name__}.")
    require_small(len(content))
    return Path(str(name)).name, content.encode() if isinstance(content, str) else bytes(content)


def require_small(size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise ValueError(
            f"The file is too large: the size limit is {limit // 10**6} MB. Save just the columns "
            "that you need, or read it with pandas."
        )


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of the encoding that was used."""
    for candidate in [encoding] if encoding else _candidates(content):
        try:
            text = content.decode(candidate)
        except LookupError:
            raise ValueError(f"There is no encoding called {encoding!r}.") from None
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.replace("\ufeff", "").rstrip("\x1a"), candidate
    raise ValueError("The file is not text that can be decoded. Save it as CSV, or pass encoding=.")


def _candidates(content: bytes) -> list[str]:
    for mark, name in MARKS:
        if content.startswith(mark):
            return [name]
    # Without a mark, UTF-16 gives itself away by a zero in every other byte.
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2:
        return ["utf-16-le"]
    return ["utf-16-be"] if even.count(0) > len(even) / 2 else ["utf-8", "windows-1252"]
