"""Open a class folder, one command at a time. A new one is set up, and an old one migrated."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from course_tools.copies.locking import locked
from course_tools.grading.migration import migrate
from course_tools.grading.records.classroom import (
    FORMAT,
    NBGRADER_CONFIG,
    Classroom,
    read_json,
    write_json,
    write_whole,
)

LOCK = ".lock"


@contextmanager
def opened_class(folder: Path, may_be_new: bool = False) -> Iterator[Classroom]:
    settings, contents = folder / "class.json", {path.name for path in folder.glob("*")}
    if settings.name not in contents:
        if not may_be_new:
            raise ValueError(
                f"{folder} holds no class. Run 'homework release' first, or pass --folder."
            )
        if contents and LOCK not in contents:
            raise ValueError(f"{folder} already holds other files. Choose another --folder.")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with locked(folder / LOCK, f"Waiting for another command that is using {folder} ..."):
        if not settings.exists():
            if (folder / "data").exists():  # a new secret would not draw the same data
                raise ValueError(f"{settings} is missing. Put it back from your backup.")
            write_json(settings, {"format": FORMAT, "secret": secrets.token_hex(32)})
            settings.chmod(0o600)
        if (found := read_json(settings)["format"]) > FORMAT:
            raise ValueError(f"{folder} was made by a newer version of the course. Upgrade it.")
        if not (folder / "nbgrader_config.py").exists():
            write_whole(folder / "nbgrader_config.py", NBGRADER_CONFIG)
        if (folder / "received").exists() and not (folder / "gradebook.db").exists():
            raise ValueError(f"{folder / 'gradebook.db'} is missing. Put it back from your backup.")
        classroom = Classroom(folder.resolve())
        if found < FORMAT:
            migrate(classroom)
        yield classroom
