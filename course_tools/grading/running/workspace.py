"""The folder and environment in which one submission runs, and the clearing up after it."""

import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from nbformat import NotebookNode

from course_lib.progress import QUIET
from course_tools.grading.records.companions import files_named_in

MARKER = "COURSE_SUBMISSION"
REFUSAL = "Nothing is installed while homework is graded."
# Found before the real installers, as modules or as commands.
STAND_INS = {f"{name}.py": f"print({REFUSAL!r})\nraise SystemExit\n" for name in ("pip", "uv")} | {
    name + suffix: f"{start}echo {REFUSAL}\n"
    for name in ("uv", "conda", "mamba", "micromamba")
    for suffix, start in (("", "#!/bin/sh\n"), (".bat", "@"))
}
ENVIRONMENT = {
    QUIET: "1",
    # Submissions run side by side, so each keeps to one thread.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    # An installer that is called by its full path is left with nothing to install from.
    "UV_OFFLINE": "1",
    "UV_NO_CACHE": "1",
    "CONDA_OFFLINE": "true",
    "CONDA_DRY_RUN": "true",
}


class Workspace(NamedTuple):
    """The tests read `private_data`, so a student who overwrites `data` loses nothing."""

    data: Path
    private_data: Path
    environment: dict[str, str]


def files_for(notebook: NotebookNode, sent: Sequence[tuple[str, bytes]]) -> dict[str, bytes]:
    """Of the files sent beside a notebook, by their labels, those that its code names."""
    files: dict[str, bytes] = {}
    named = files_named_in(cell.source for cell in notebook.cells if cell.cell_type == "code")
    while named:
        path = named.pop()
        # A platform puts its own words in front of a file's name.
        ending = re.compile(rf"(^|/|\d_|_file_| - ){re.escape(path.rpartition('/')[2])}$")
        matches = [content for label, content in sent if ending.search(label)]
        if matches and path not in files:
            files[path] = matches[0]
            if path.endswith(".py"):
                named += files_named_in([matches[0].decode(errors="replace")])
    return files


@contextmanager
def workspace(data: Path, files: Mapping[str, bytes]) -> Iterator[Workspace]:
    """`files` are put beside the data, by their relative paths."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        work, private = Path(folder, "work"), Path(folder, "private")
        for name, content in files.items():
            with suppress(OSError):  # a name that this system does not allow
                (work / name).parent.mkdir(parents=True, exist_ok=True)
                (work / name).write_bytes(content)
        for each in work, private:
            each.mkdir(exist_ok=True)
            (each / data.name).write_bytes(data.read_bytes() or files.get(data.name, b""))
        for name, text in STAND_INS.items():
            (private / name).write_text(text, encoding="utf-8")
            (private / name).chmod(0o700)
        environment = os.environ | ENVIRONMENT | {MARKER: folder}
        for name in "PATH", "PYTHONPATH":
            environment[name] = os.pathsep.join(filter(None, [str(private), os.environ.get(name)]))
        try:
            yield Workspace(work / data.name, private / data.name, environment)
        finally:
            _stop_what_was_started_in(folder)


def _stop_what_was_started_in(folder: str) -> None:
    """By an inherited variable, since the children of a dead kernel have no parent to name."""
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(MARKER) == folder:
                process.kill()
