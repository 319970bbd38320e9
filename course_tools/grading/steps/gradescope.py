"""A Gradescope autograder: the zip, and what it runs there.

python -m course_tools.grading.steps.gradescope /autograder
"""

import json
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from nbgrader.utils import determine_grade

import course_lib
import course_tools
from course_lib.locations import DATA
from course_tools.grading.intake.identity import Identifier
from course_tools.grading.intake.inbox import as_notebook, receive
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.placing import amount_of_work, is_attempt_at, lookup, name_of
from course_tools.grading.opening import opened_class
from course_tools.grading.records.classroom import Classroom, read_json, write_json, write_whole
from course_tools.grading.records.companions import companions_of
from course_tools.grading.records.masters import failure_of, is_test, marking_form, student_form
from course_tools.grading.records.students import Directory, load_students
from course_tools.grading.returning.holds import troubles_in
from course_tools.grading.running.assembling import Assembly
from course_tools.grading.running.execution import run
from course_tools.grading.running.workspace import files_for
from course_tools.grading.steps.release import register, zipped

PACKAGES = [Path(course_lib.__file__).parent, Path(course_tools.__file__).parent]
NEEDED = ["ipykernel", "ipywidgets", "matplotlib", "nbconvert", "nbgrader", "numpy", "openpyxl"]
NEEDED += ["pandas", "psutil", "pyyaml", "scipy", "statsmodels"]
SETUP = """#!/usr/bin/env bash
set -euo pipefail
apt-get update && apt-get install -y python3-pip
python3 -m pip install --target /autograder/uv uv
/autograder/uv/bin/uv venv --python {python} /autograder/venv
/autograder/uv/bin/uv pip install --python /autograder/venv -r /autograder/source/requirements.txt
"""
RUN = """#!/usr/bin/env bash
root=$(cd "$(dirname "$0")" && pwd)
[ -d "$root/source" ] || root=$(dirname "$root")
export PATH="$root/venv/bin:$PATH" PYTHONPATH="$root/source"
cd "$root" && exec python3 -m course_tools.grading.steps.gradescope "$root"
"""


def build_autograder(assignment: str, folder: Path) -> None:
    with opened_class(folder) as classroom:
        _build(classroom, classroom.released(assignment))


def _build(classroom: Classroom, name: str) -> None:
    """The zip holds the library, the tests and each student's data, but not the class's secret."""
    register(classroom, name)
    master = classroom.master(name)
    own = [master, classroom.wordings(name), classroom.root / "students.json"]
    sources = [cell.source for cell in marking_form(master).cells]
    own += [master.parent / each for each in companions_of(master, sources)]
    own += (classroom.root / "data" / name).glob("*/*.csv")
    files = {f"class/{p.relative_to(classroom.root).as_posix()}": p.read_bytes() for p in own}
    for package in PACKAGES:
        for path in package.rglob("*.py"):
            inside = path.relative_to(package.parent)
            if "_course" not in inside.parts:
                files[inside.as_posix()] = path.read_bytes()
    files |= {f"data/{path.name}": path.read_bytes() for path in DATA.glob("*.csv")}
    texts = {
        "setup.sh": SETUP.format(python="{}.{}".format(*sys.version_info)),
        "run_autograder": RUN,
        "requirements.txt": "".join(f"{each}=={version(each)}\n" for each in NEEDED),
        "limits.json": json.dumps({"limits": Ledger(classroom, name).limits}),
    }
    path = classroom.root / "exports" / f"{name}-gradescope.zip"
    write_whole(path, zipped(files | {key: text.encode() for key, text in texts.items()}))
    print(f"{path}\nBuild it again after mending a test or releasing to more students.")


def results_for(root: Path) -> dict[str, Any]:
    classroom = Classroom(root / "source" / "class")
    (name,) = classroom.assignments()
    users = read_json(root / "submission_metadata.json").get("users") or [{}]
    people = [{key: str(user.get(key) or "") for key in ("name", "sid", "email")} for user in users]
    claim = Identifier(Directory(load_students(classroom).values()), name, {}).submitters(people)
    owners = [s.id for s in claim.owners if classroom.data(name, s.id).exists()]
    if not owners:
        why = claim.doubt or f"{name} was not released to you"
        return {"score": 0, "output": f"Not graded: {why}. Tell your instructor."}
    master, wordings = classroom.master(name), read_json(classroom.wordings(name))
    marking = marking_form(master)
    handout = student_form(marking)
    sent = [(entry, content) for entry, content in receive(root / "submission") if content]
    notebooks = [as_notebook(content) for entry, content in sent if not entry.fault]
    if not (attempts := [each for each in notebooks if is_attempt_at(handout, each)]):
        return {"score": 0, "output": f"Not graded: no file is the notebook of {name}."}
    submitted = max(attempts, key=lambda each: amount_of_work(handout, each, wordings))
    assembly = Assembly(marking, handout, submitted, wordings)
    issued_to = lookup(submitted, "metadata", "issued_to")
    data = classroom.data(name, issued_to if issued_to in owners else owners[0])
    files = files_for(assembly.notebook, [(entry.label, content) for entry, content in sent])
    files |= companions_of(master, (cell.source for cell in marking.cells))
    notes = run(assembly, data, files, *read_json(root / "source" / "limits.json")["limits"])
    if any(troubles_in(notes)):  # a mark cannot be held there, so the student is told at once
        notes.append("This may have cost marks. Mend it and submit again, or tell your instructor.")
    tests = []
    for cell in filter(is_test, assembly.notebook.cells):
        score, points = determine_grade(cell)
        tests.append(
            {
                "name": name_of(cell).removeprefix(f"{name}_"),
                "score": score,
                "max_score": points,
                "output": failure_of(cell),
                "visibility": "after_published",  # a failure's message gives the answer away
            }
        )
    return {"output": " ".join(["Your notebook was run.", *notes]), "tests": tests}


if __name__ == "__main__":
    write_json(Path(sys.argv[1], "results", "results.json"), results_for(Path(sys.argv[1])))
