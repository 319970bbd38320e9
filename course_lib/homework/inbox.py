"""List the files in a folder or zip of submissions. Nothing is extracted or written."""

import json
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any

from course_lib.data.reading.source import decode

MOST_BYTES = 50_000_000
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError)


@dataclass(frozen=True)
class File:
    """`label` is its path inside the download. `read` raises ValueError, giving the reason."""

    label: str
    modified: float
    read: Callable[[], bytes]

    def notebook(self) -> dict[str, Any]:
        """Judged by content, so that a renamed notebook is still one."""
        content = self.read()
        try:
            notebook = json.loads(decode(content)[0])
            if all(isinstance(cell, dict) for cell in notebook["cells"]) and notebook["cells"]:
                return notebook
        except (ValueError, TypeError, KeyError, RecursionError):
            pass
        raise ValueError("it is not a notebook, or is corrupt")


def _is_litter(label: str) -> bool:
    parts = PurePosixPath(label).parts
    return any(part == "__MACOSX" or part.startswith(".") and part != ".." for part in parts)


def _limited(size: int, read: Callable[[], bytes]) -> bytes:
    if size > MOST_BYTES:
        raise ValueError(f"it is larger than {MOST_BYTES // 10**6} MB")
    try:
        return read()
    except (OSError, *DAMAGED_ZIP) as error:
        raise ValueError(f"it could not be read ({error})") from None


def _members(archive: zipfile.ZipFile, prefix: str = "") -> Iterator[File]:
    for member in archive.infolist():
        if not member.is_dir():
            read = partial(_limited, member.file_size, partial(archive.read, member))
            name = member.filename.replace("\\", "/")
            yield File(prefix + name, time.mktime((*member.date_time, 0, 0, -1)), read)


def _opened(file: File) -> list[File]:
    """A student's own zip stands for its members, which take its date."""
    if file.label.lower().endswith(".zip"):
        try:
            members = _members(zipfile.ZipFile(BytesIO(file.read())), f"{file.label}/")
            return [File(each.label, file.modified, each.read) for each in members] or [file]
        except (ValueError, *DAMAGED_ZIP):
            pass
    return [file]


def list_files(source: Path) -> list[File]:
    if source.is_dir():
        paths = [
            path for path in sorted(source.rglob("*")) if path.is_file() and not path.is_symlink()
        ]
        files = [
            File(
                path.relative_to(source).as_posix(),
                path.stat().st_mtime,
                partial(_limited, path.stat().st_size, path.read_bytes),
            )
            for path in paths
        ]
    elif zipfile.is_zipfile(source):
        files = list(_members(zipfile.ZipFile(source)))
    else:
        raise ValueError(f"{source} is neither a folder nor a readable zip.")
    return [each for file in files for each in _opened(file) if not _is_litter(each.label)]
