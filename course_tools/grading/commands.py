"""The steps of `tsreg-course homework`. Each imports nbgrader only when it runs."""

import argparse
import os
from importlib import import_module
from pathlib import Path

from course_lib.locations import NOTEBOOKS

PLATFORMS = ("canvas", "moodle", "blackboard", "brightspace")


def run_step(arguments: argparse.Namespace) -> None:
    """Call the step's function with its arguments, by name."""
    module, function = arguments.step.split(".")
    given = {k: v for k, v in vars(arguments).items() if k not in ("run", "step", "passed_on")}
    getattr(import_module(f"course_tools.grading.steps.{module}"), function)(**given)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number above zero, not {text!r}")
    return int(text)


def add_steps(homework: argparse.ArgumentParser) -> argparse.ArgumentParser:
    """Returns the parser of `mark`, which opens JupyterLab and so is run by the caller."""
    steps = homework.add_subparsers(title="steps", metavar="STEP", required=True)

    def step(name: str, does: str, function: str, *positional: str) -> argparse.ArgumentParser:
        parser = steps.add_parser(name, help=does, description=does)
        parser.set_defaults(step=function)
        meanings = {
            "assignment": "such as hw1" + ", or the path of your own master" * (name == "release"),
            "student": "their id",
            "file": "its name in the marks file",
            "time": 'such as 2026-10-08 or "2026-10-08 17:00"; or none',
        }
        for each in positional:
            parser.add_argument(each, help=meanings[each])
        if name not in ("practice", "templates"):
            where = "where the class's records are kept (default: %(default)s)"
            parser.add_argument("--folder", type=Path, default=Path("class"), help=where)
        return parser

    release = step("release", "make a handout for each student", "release.release", "assignment")
    release.add_argument("class_list", type=Path, help="a CSV or xlsx file with ids and names")
    release.add_argument("--zip", dest="as_zip", action="store_true", help="one zip a student")

    grade = step("grade", "run submissions; write marks and feedback", "grade.grade", "assignment")
    grade.add_argument(
        "submissions", nargs="?", type=Path, help="a folder, zip or notebook, if any"
    )
    grade.add_argument(
        "--timeout", type=_positive, help="processor seconds for a cell (at first: 30)"
    )
    grade.add_argument("--memory", dest="gigabytes", type=_positive, help="in GB (at first: 4)")
    cores = os.cpu_count() or 1
    grade.add_argument("--jobs", type=_positive, default=cores, help="submissions run at once")
    grade.add_argument(
        "--received", metavar="TIME", help="when the new files were handed in; or none"
    )
    again = "run these students' notebooks again, or with no id everyone's"
    grade.add_argument("--again", nargs="*", metavar="STUDENT", help=again)
    grade.add_argument("--worksheet", type=Path, help="Moodle's grading worksheet")

    mark = step("mark", "mark written answers in nbgrader", "")
    step("assign", "give a file to a student", "decisions.assign", "assignment", "file", "student")
    accept = step("accept", "let held marks stand as they are", "decisions.accept", "assignment")
    accept.add_argument("students", nargs="+", metavar="student", help="their id")
    for parser in (
        accept,
        step("withdraw", "withdraw a mark", "decisions.withdraw", "assignment", "student"),
        step("drop", "leave a student out of the class", "decisions.drop", "student"),
    ):
        parser.add_argument("--undo", action="store_true", help="reverse it")

    deadline = step("deadline", "set a deadline", "decisions.set_deadline", "assignment", "time")
    deadline.add_argument("--penalty", type=float, help="per cent of full marks for each day late")
    deadline.add_argument("--student", help="make the time and penalty this student's own")

    export = step("export", "write marks for a platform", "exports.export", "assignment")
    export.add_argument("platform", choices=PLATFORMS)
    export.add_argument("--column", help="the assignment's heading in the platform's gradebook")
    step("gradescope", "build an autograder", "gradescope.build_autograder", "assignment")

    practice = step("practice", "mark your own practice homework", "practice.practice")
    practice.add_argument("path", type=Path, metavar="notebook")
    templates = step("templates", "regenerate the course's templates", "release.write_templates")
    templates.set_defaults(folder=NOTEBOOKS / "homework")
    return mark
