"""Lay the course's notebooks out in a folder of the user's own."""

import shutil
from pathlib import Path

from course_lib.locations import NOTEBOOKS


def copy_course(folder: Path) -> None:
    """Copy whatever is not there yet. A file that is there is never touched."""
    sources = [*NOTEBOOKS.glob("*.*"), *NOTEBOOKS.glob("homework/*.*")]
    copied = 0
    for source in sorted(path for path in sources if path.is_file()):
        target = folder / source.relative_to(NOTEBOOKS)
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
            copied += 1
        elif target.read_bytes() != source.read_bytes():
            print(f"Kept your {target}, which differs. For a fresh one, rename it and copy again.")
    print(f"Copied {copied} file(s) to {folder}.")
