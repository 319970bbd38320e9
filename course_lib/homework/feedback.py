"""Each student's feedback page."""

from collections.abc import Sequence
from html import escape

import nbformat
from nbconvert import HTMLExporter
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from course_lib.homework.classroom import DB_URL, Classroom, write_whole
from course_lib.homework.marks import Row, shown
from course_lib.progress import progress


def _exporter(classroom: Classroom) -> HTMLExporter:
    converter = GenerateFeedback(coursedir=CourseDirectory(root=str(classroom.root), db_url=DB_URL))
    exporter = HTMLExporter(config=converter.config)
    for step in converter.preprocessors:
        exporter.register_preprocessor(step, enabled=True)
    return exporter


def _banner(row: Row, *more: str) -> str:
    total = f"Total: {shown(row['total'])}" if "total" in row else ""
    late = f", after a late penalty of {shown(row['penalty'])}" if row.get("penalty") else ""
    lines = [f"{row['name']} ({row['id']}): {row['status']}", total + late, row["notes"], *more]
    return "".join(
        f'<p class="tex2jax_ignore" style="margin:1em">{escape(line)}</p>' for line in lines
    )


def write_feedback(classroom: Classroom, name: str, rows: Sequence[Row]) -> None:
    """A page that cannot be made gives the marks alone, and does not stop the others."""
    exporter, plain = (
        _exporter(classroom),
        f'<!doctype html><meta charset="utf-8"><title>{name}</title>',
    )
    for row in progress(rows, "Feedback pages"):
        page = plain + _banner(row)
        try:
            if "total" in row:
                notebook = nbformat.read(classroom.autograded(name, row["id"]), as_version=4)
                with classroom.entered():
                    full = exporter.from_notebook_node(
                        notebook, classroom.resources(name, row["id"])
                    )
                page = full[0].replace("<body>", f"<body>{_banner(row)}", 1)
        except Exception as error:
            page = plain + _banner(row, "The notebook itself could not be shown.")
            print(
                f"{row['id']}'s page has only the marks ({type(error).__name__}: {error!s:.200})."
            )
        try:
            write_whole(classroom.feedback(name, row["id"]), page)
        except (ValueError, OSError) as error:
            print(f"{row['id']}'s feedback was not written: {error}")
