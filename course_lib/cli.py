"""The `tsreg-course` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from course_lib.locations import lectures


def _refresh(arguments: argparse.Namespace) -> None:
    from course_lib.publishing.refresh import refresh

    for path in arguments.notebooks or lectures():
        print(f"{path.name}: {'stored' if refresh(path) else 'unchanged'}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tsreg-course", description="Regression with Autocorrelated Errors: a Jupyter course."
    )
    parser.add_argument(
        "--version", action="version", version=f"%(prog)s {version('tsreg-course')}"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    refresh = commands.add_parser("refresh", help="run lectures and store their outputs")
    refresh.add_argument("notebooks", nargs="*", type=Path, help="default: every lecture")
    refresh.set_defaults(run=_refresh)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"tsreg-course: {error}", file=sys.stderr)
        return 1
    return 0
