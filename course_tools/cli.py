"""The `tsreg-course` command. Each subcommand imports what it needs only when it runs."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from course_lib.locations import CONTENTS, COURSE, MASTERS, NOTEBOOKS, chapters, lectures
from course_tools.copies.offers import WORKING_COPY
from course_tools.copies.updating import changed_chapters, is_source, update_copy
from course_tools.grading.commands import add_steps, run_step
from course_tools.lab import open_jupyterlab

EXTRAS = {
    "publish": ["myst-nb", "sphinx-book-theme", "sphinx-copybutton", "sphinx-revealjs"],
    "instructor": ["latex2mathml", "nbgrader"],
}


def _require(extra: str) -> None:
    try:
        for package in EXTRAS[extra]:
            version(package)
    except PackageNotFoundError:
        raise ValueError(
            f"This command needs the '{extra}' extra, tsreg-course[{extra}]. In the course's "
            f'source folder, run: python -m pip install ".[{extra}]"'
        ) from None


def _lectures_in(folder: Path) -> list[Path]:
    if not (found := lectures(folder)):
        raise ValueError(f"There are no lectures (such as 01_name.ipynb) in {folder}.")
    return found


def _mention_working_copy(how: str) -> None:
    if changed := changed_chapters(COURSE / WORKING_COPY):
        print(
            f"Using the course's own lectures, not the {len(changed)} that you have changed in "
            f"{WORKING_COPY}/. For yours, add '{how}'."
        )


def _notebooks_to_build(arguments: argparse.Namespace) -> Path:
    if arguments.notebooks:
        return arguments.notebooks
    _mention_working_copy(f"--notebooks {WORKING_COPY}")
    return NOTEBOOKS


def _copy(arguments: argparse.Namespace) -> None:
    update_copy(arguments.folder, restore=True)


def _says_what_to_open(argument: str) -> bool:
    if argument.startswith("-"):
        return bool(re.search("default_url|notebook.dir|root_dir", argument))
    return argument.endswith(".ipynb") or Path(argument).exists()


def _start(arguments: argparse.Namespace) -> None:
    folder = arguments.folder or Path("." if lectures(Path()) else "tsreg-course")
    if not (is_source(folder) and lectures(folder)):
        try:
            update_copy(folder)
        except OSError as error:
            if not lectures(folder):
                raise
            print(f"The course opens without a full update. {error}")
    os.chdir(folder)
    options = arguments.passed_on
    if Path(CONTENTS).exists() and not any(map(_says_what_to_open, options)):
        options = [f"--LabApp.default_url=/lab/tree/{CONTENTS}", *options]
    print(f"Opening {Path.cwd()} in JupyterLab. To stop it, press Ctrl+C here.", flush=True)
    open_jupyterlab(options)


def _refresh(arguments: argparse.Namespace) -> None:
    from course_tools.publishing.refresh import refresh

    if not arguments.notebooks:
        _mention_working_copy(WORKING_COPY)
    paths = []
    for given in arguments.notebooks or [NOTEBOOKS]:
        if given.is_dir():
            _lectures_in(given)
            paths += chapters(given)
        else:
            paths.append(given)
    for path in paths:
        print(f"{path.name}: {'stored' if refresh(path) else 'unchanged'}")


def _slides(arguments: argparse.Namespace) -> None:
    _require("publish")
    from course_tools.publishing.slides import build_slides

    build_slides(_lectures_in(_notebooks_to_build(arguments)), arguments.folder)


def _handouts(arguments: argparse.Namespace) -> None:
    _require("publish")
    from course_tools.publishing.handouts import build_handouts

    build_handouts(_lectures_in(_notebooks_to_build(arguments)), arguments.folder)


def _site(arguments: argparse.Namespace) -> None:
    _require("publish")
    from course_tools.publishing.site import build_site

    notebooks = _notebooks_to_build(arguments)
    _lectures_in(notebooks)
    build_site(notebooks, arguments.folder)


def _needs_masters(arguments: argparse.Namespace) -> bool:
    if arguments.step == "release.release":
        return not arguments.assignment.endswith(".ipynb")  # a path is a master of one's own
    return arguments.step in ("practice.practice", "release.write_templates")


def _homework(arguments: argparse.Namespace) -> None:
    if _needs_masters(arguments) and not MASTERS.is_dir():
        raise ValueError(
            "This needs the homework masters in instructor/homework/, which this download leaves "
            "out because they hold the solutions. Get the full course from your instructor or "
            "from its repository. The self-checks in each homework work without them."
        )
    _require("instructor")
    run_step(arguments)


def _mark(arguments: argparse.Namespace) -> None:
    _require("instructor")
    from course_tools.grading.opening import opened_class

    with opened_class(arguments.folder) as classroom:
        pass  # other commands may run during marking, so the folder is not kept locked
    with classroom.entered():
        open_jupyterlab(["--LabApp.default_url=/formgrader/gradebook", *arguments.passed_on])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tsreg-course", description="Regression with Autocorrelated Errors: a Jupyter course."
    )
    parser.add_argument(
        "--version", action="version", version=f"%(prog)s {version('tsreg-course')}"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    copy = commands.add_parser(
        "copy", help="copy the notebooks and manual to a folder, or update it, keeping your work"
    )
    copy.add_argument("folder", type=Path)
    copy.set_defaults(run=_copy)

    start = commands.add_parser(
        "start",
        help="update your copy of the notebooks, and open it in JupyterLab",
        epilog="Other options, written as --name=value, go to JupyterLab.",
    )
    start.add_argument(
        "folder",
        nargs="?",
        type=Path,
        help="default: here if it holds the lectures, else ./tsreg-course",
    )
    start.set_defaults(run=_start)

    for name, run, what in (
        ("slides", _slides, "static slide decks"),
        ("handouts", _handouts, "a PDF of each deck"),
        ("site", _site, "the web book"),
    ):
        build = commands.add_parser(name, help=f"build {what}")
        build.add_argument(
            "folder", nargs="?", type=Path, default=Path("build", name), help="default: %(default)s"
        )
        build.add_argument(
            "--notebooks",
            type=Path,
            help=f"a folder with your own copy of the lectures, such as {WORKING_COPY}",
        )
        build.set_defaults(run=run)

    homework = commands.add_parser("homework", help="release and grade assignments")
    homework.set_defaults(run=_homework)
    add_steps(homework).set_defaults(run=_mark)

    refresh = commands.add_parser("refresh", help="run lectures and store their outputs")
    refresh.add_argument(
        "notebooks",
        nargs="*",
        type=Path,
        help="notebooks, or a folder of lectures (default: the course's own)",
    )
    refresh.set_defaults(run=_refresh)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, unknown = parser.parse_known_args(argv)
    if unknown and arguments.run not in (_start, _mark):
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    arguments.passed_on = unknown
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"tsreg-course: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 0
