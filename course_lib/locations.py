"""Where the course's own files are: inside an installed wheel, or beside the package in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
COURSE = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent
DATA = COURSE / "data"
NOTEBOOKS = COURSE / "notebooks"
CONTENTS = "contents.ipynb"
MASTERS = COURSE / "instructor" / "homework"
PUBLISHED = COURSE / "tests" / "reference" / "published.csv"


def lectures(folder: Path = NOTEBOOKS) -> list[Path]:
    """The numbered notebooks in a folder, in teaching order."""
    found = [*folder.glob("[0-9][0-9]_*.ipynb"), *folder.glob("[0-9][0-9][a-z]_*.ipynb")]
    return sorted(found, key=lambda path: path.name.split("_"))


def chapters(folder: Path = NOTEBOOKS) -> list[Path]:
    """The lectures, then the appendix."""
    return lectures(folder) + sorted(folder.glob("appendix*.ipynb"))
