"""The folder that holds one class's records, laid out as nbgrader expects."""

import hashlib
import hmac
import json
import os
import secrets
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from nbgrader.api import Gradebook

FORMAT = 1
NBGRADER_CONFIG = 'c.CourseDirectory.course_id = "default_course"\n'


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file so that an interruption leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    draft.replace(path)


def read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


@dataclass(frozen=True)
class Classroom:
    root: Path

    @classmethod
    def existing(cls, folder: Path) -> "Classroom":
        found = read_json(folder / "class.json").get("format")
        if found is None:
            raise ValueError(
                f"{folder} holds no class. Run 'homework release' first, or pass --folder."
            )
        if found > FORMAT:
            raise ValueError(f"{folder} was made by a newer version of the course. Upgrade it.")
        return cls(folder.resolve())

    @classmethod
    def opened(cls, folder: Path) -> "Classroom":
        """The class in a folder, which is set up if it is new or empty."""
        if not (folder / "class.json").exists():
            if folder.exists() and any(folder.iterdir()):
                raise ValueError(f"{folder} already holds other files. Choose another --folder.")
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            settings = {"format": FORMAT, "secret": secrets.token_hex(32)}
            write_whole(folder / "class.json", json.dumps(settings, indent=1))
            (folder / "class.json").chmod(0o600)
        if not (folder / "nbgrader_config.py").exists():
            write_whole(folder / "nbgrader_config.py", NBGRADER_CONFIG)
        return cls.existing(folder)

    @property
    def db_url(self) -> str:
        return f"sqlite:///{self.root / 'gradebook.db'}"

    def gradebook(self) -> Gradebook:
        # nbgrader runs its `alembic` program by name, which fails unless the environment is active.
        scripts, path = sysconfig.get_path("scripts"), os.environ.get("PATH", "")
        if scripts not in path.split(os.pathsep):
            os.environ["PATH"] = os.pathsep.join([scripts, path])
        return Gradebook(self.db_url)

    def resources(self, assignment: str, student: str = ".") -> dict[str, Any]:
        """What nbgrader's preprocessors need to find their place in the gradebook."""
        names = {"assignment": assignment, "notebook": assignment, "student": student}
        return {"nbgrader": {**names, "db_url": self.db_url}}

    def generator(self, assignment: str, student: str) -> np.random.Generator:
        return seeded(read_json(self.root / "class.json")["secret"], assignment, student)

    def master(self, assignment: str) -> Path:
        return self.root / "source" / assignment / f"{assignment}.ipynb"

    def data(self, assignment: str, student: str) -> Path:
        return self.root / "data" / assignment / student / f"{assignment}_data.csv"

    def autograded(self, assignment: str, student: str) -> Path:
        return self.root / "autograded" / student / assignment / f"{assignment}.ipynb"

    def received(self, assignment: str, student: str) -> Path:
        """The folder of every file graded for a student, and `result.json` for the last."""
        return self.root / "received" / assignment / student

    def feedback(self, assignment: str, student: str) -> Path:
        return self.root / "feedback" / student / assignment / f"{assignment}.html"


def seeded(secret: str, assignment: str, student: str) -> np.random.Generator:
    digest = hmac.digest(secret.encode(), f"{assignment}/{student}".encode(), hashlib.sha256)
    return np.random.default_rng(int.from_bytes(digest))
