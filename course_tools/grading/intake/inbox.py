"""List the files in a folder or zip of submissions. Nothing is extracted or written."""

import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import yaml

from course_lib.data.reading.source import decode
from course_tools.grading.intake.labels import local_time, sender_of
from course_tools.grading.intake.placing import lookup

MOST_BYTES = 50_000_000
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError)
GRADESCOPE = "submission_metadata.yml"
# What platforms add to a download, and the data that students send back with their notebook.
NOT_SUBMISSIONS = re.compile(
    rf"(_data\.csv|^index\.html|_attempt_[\d-]+\.txt|(^|/){re.escape(GRADESCOPE)})$"
)


class File(NamedTuple):
    """`label` is its path inside the download. `read` raises ValueError, giving the reason."""

    label: str
    date: str
    read: Callable[[], bytes]


@dataclass(frozen=True)
class Entry:
    """A file that was received. A notebook has a `digest`; any other file has a `fault`, and its
    digest is in `kept`. `date` is the file's own, which copying can change; `time` is when it was
    handed in, if known. `attempt` orders uploads, and `submitters` is Gradescope's. `within` names
    any zip or folder that it came in alone."""

    label: str
    digest: str = ""
    fault: str = ""
    date: str = ""
    time: str = ""
    attempt: int = 0
    submitters: list[dict[str, str]] = field(default_factory=list)
    within: list[str] = field(default_factory=list)
    kept: str = ""

    @property
    def key(self) -> str:
        return f"{self.digest or self.kept}:{self.label}"


def as_notebook(content: bytes) -> dict[str, Any]:
    """Judged by content, so that a renamed notebook is still one."""
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        notebook = json.loads(decode(content)[0])
        if all(isinstance(cell, dict) for cell in notebook["cells"]) and notebook["cells"]:
            return notebook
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


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without setting the flag that says so."""
    with suppress(UnicodeError):
        return (
            member.filename
            if member.flag_bits & 0x800
            else member.filename.encode("cp437").decode()
        )
    return member.filename


def _members(archive: zipfile.ZipFile, prefix: str = "") -> Iterator[File]:
    for member in archive.infolist():
        if not member.is_dir():
            read = partial(_limited, member.file_size, partial(archive.read, member))
            name = _name_of(member).replace("\\", "/")
            yield File(
                prefix + name, "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*member.date_time), read
            )


def _opened(file: File) -> list[File]:
    """A student's own zip stands for its members, which take its date."""
    if file.label.lower().endswith(".zip"):
        try:
            members = _members(zipfile.ZipFile(BytesIO(file.read())), f"{file.label}/")
            return [File(each.label, file.date, each.read) for each in members] or [file]
        except (ValueError, *DAMAGED_ZIP):
            pass
    return [file]


def _list_files(source: Path) -> list[File]:
    if source.is_dir():
        paths = [
            path for path in sorted(source.rglob("*")) if path.is_file() and not path.is_symlink()
        ]
        files = [
            File(
                path.relative_to(source).as_posix(),
                datetime.fromtimestamp(path.stat().st_mtime).isoformat(timespec="seconds"),
                partial(_limited, path.stat().st_size, path.read_bytes),
            )
            for path in paths
        ]
    elif source.suffix == ".ipynb" and source.is_file():
        date = datetime.fromtimestamp(source.stat().st_mtime).isoformat(timespec="seconds")
        files = [
            File(source.name, date, partial(_limited, source.stat().st_size, source.read_bytes))
        ]
    elif zipfile.is_zipfile(source):
        files = list(_members(zipfile.ZipFile(source)))
    else:
        raise ValueError(f"{source} is not a folder, a readable zip or a notebook.")
    return [each for file in files for each in _opened(file) if not _is_litter(each.label)]


def _gradescope_records(files: list[File]) -> dict[str, Any]:
    """Each submission's record, by the path of its folder."""
    records: dict[str, Any] = {}
    for file in files:
        folder, _, name = file.label.rpartition("/")
        if name == GRADESCOPE and ".zip/" not in file.label and "submission_" not in folder:
            try:
                listed = yaml.load(file.read(), yaml.BaseLoader)  # strings only, whatever its tags
                records |= {f"{folder}/{key}/".lstrip("/"): value for key, value in listed.items()}
            except (yaml.YAMLError, AttributeError) as error:
                raise ValueError(f"{file.label} cannot be read: {error}") from None
    return records


def _with_record(entry: Entry, records: dict[str, Any]) -> Entry:
    for folder, record in records.items():
        if f"{entry.label}/".startswith(folder):
            people = [
                {key: str(lookup(person, f":{key}") or "") for key in ("name", "sid", "email")}
                for person in lookup(record, ":submitters") or [{}]
            ]
            return replace(
                entry, submitters=people, time=local_time(str(lookup(record, ":created_at")))
            )
    return entry


def receive(source: Path) -> Iterator[tuple[Entry, bytes | None]]:
    """Each file with its content, if that can be read."""
    files = _list_files(source)
    records, together = _gradescope_records(files), defaultdict(list)
    for file in files:
        sender = sender_of(file.label)
        # Canvas and Moodle give only a sender's current attempt, so its files count as one upload.
        shared = sender.platform in ("canvas", "moodle")
        together[sender[:3] if shared else file.label].append((file, sender))
    is_alone = source.suffix != ".ipynb" and sum(f.label.endswith(".ipynb") for f in files) == 1
    for group in together.values():
        date, attempt = max(file.date for file, _ in group), max(s.attempt for _, s in group)
        for file, sender in group:
            if NOT_SUBMISSIONS.search(file.label):
                continue
            entry = Entry(file.label, date=date, time=sender.time, attempt=attempt)
            entry = _with_record(replace(entry, within=[source.name] * is_alone), records)
            content = None
            try:
                content = file.read()
                as_notebook(content)
            except ValueError as error:
                entry = replace(entry, fault=str(error))
            yield entry, content
