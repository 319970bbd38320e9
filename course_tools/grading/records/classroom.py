"""The folder that holds one class's records, laid out as nbgrader expects."""

import contextlib
import hashlib
import hmac
import json
import os
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from nbgrader.api import Gradebook

FORMAT = 3
# Relative, because a URL cannot hold every character that a path can. See `Classroom.entered`.
DB_URL = "sqlite:///gradebook.db"
COURSE_ID = 'c.CourseDirectory.course_id = "default_course"\n'
NBGRADER_CONFIG = f'{COURSE_ID}c.CourseDirectory.db_url = "{DB_URL}"\n'


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file so that an interruption leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
    try:
        draft.replace(path)
    except PermissionError:
        draft.unlink()
        raise in_use(path) from None


def in_use(path: Path) -> ValueError:
    return ValueError(
        f"{path} cannot be replaced. If it is open in Excel or another program, close it and run "
        "the same command again: nothing has been lost."
    )


def read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_whole(path, json.dumps(content, indent=1, sort_keys=True))


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@dataclass(frozen=True)
class Classroom:
    root: Path

    def entered(self) -> contextlib.chdir:
        """Whatever opens the gradebook, nbgrader's own steps included, must be inside this."""
        # nbgrader runs its `alembic` program by name, which fails unless the environment is active.
        scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
        if scripts not in path.split(os.pathsep):
            os.environ["PATH"] = os.pathsep.join([scripts, path])
        return contextlib.chdir(self.root)

    @contextlib.contextmanager
    def gradebook(self) -> Iterator[Gradebook]:
        with self.entered(), Gradebook(DB_URL) as book:
            yield book

    def resources(self, assignment: str, student: str = ".") -> dict[str, Any]:
        """What nbgrader's preprocessors need to find their place in the gradebook."""
        names = {"assignment": assignment, "notebook": assignment, "student": student}
        return {"nbgrader": {**names, "db_url": DB_URL}}

    def generator(self, assignment: str, student: str) -> np.random.Generator:
        return seeded(read_json(self.root / "class.json")["secret"], assignment, student)

    def assignments(self) -> list[str]:
        folders = sorted((self.root / "source").glob("*"))
        return [folder.name for folder in folders if self.master(folder.name).exists()]

    def released(self, assignment: str) -> str:
        """The assignment's name, given that or its master's path."""
        if (name := Path(assignment).stem) not in self.assignments():
            raise ValueError(
                f"{name!r} has not been released in {self.root}. Run 'homework release' first."
            )
        return name

    def master(self, assignment: str) -> Path:
        return self.root / "source" / assignment / f"{assignment}.ipynb"

    def wordings(self, assignment: str) -> Path:
        return self.root / "inbox" / assignment / "wordings.json"

    def data(self, assignment: str, student: str) -> Path:
        return self.root / "data" / assignment / student / f"{assignment}_data.csv"

    def autograded(self, assignment: str, student: str) -> Path:
        return self.root / "autograded" / student / assignment / f"{assignment}.ipynb"

    def result(self, assignment: str, student: str) -> Path:
        """Says which file was last run for a student, under which tests, and how it went."""
        return self.root / "received" / assignment / student / "result.json"

    def marks(self, assignment: str) -> Path:
        return self.root / "marks" / f"{assignment}.csv"

    def feedback(self, assignment: str, student: str) -> Path:
        return self.root / "feedback" / student / assignment / f"{assignment}.html"

    def setting(self, assignment: str, student: str) -> bytes:
        """The tests and the data under which a student's work is run."""
        return self.master(assignment).read_bytes() + self.data(assignment, student).read_bytes()

    def command(self, *words: object) -> str:
        """A homework command for this class, as the instructor would type it."""
        if self.root != Path("class").resolve():
            words = (*words, "--folder", f'"{self.root}"')
        return " ".join(["homework", *map(str, words)])


def seeded(secret: str, assignment: str, student: str) -> np.random.Generator:
    digest = hmac.digest(secret.encode(), f"{assignment}/{student}".encode(), hashlib.sha256)
    return np.random.default_rng(int.from_bytes(digest))
