"""Decide whose each submitted file is, and which of a student's files to grade."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from course_lib.homework.assembling import lookup, name_of
from course_lib.homework.inbox import File
from course_lib.homework.roster import Student

MOODLE = re.compile(r"(?:^|/)([^/]+?)_\d+_assignsubmission_")
CANVAS = re.compile(r"(?:^|/)([^/_]+)_(?:late_)?(\d+)_(\d+)_[^/]", re.IGNORECASE)


@dataclass
class Submission:
    """The file to grade, or None if the student sent nothing usable."""

    file: File | None = None
    notes: list[str] = field(default_factory=list)


def _words(name: str) -> list[str]:
    unaccented = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W_]+", unaccented.casefold())


def _spellings(name: str) -> set[str]:
    """A name run together from each of its words in turn, which covers "last, first" too."""
    both = (
        _words(name),
        _words(re.sub(r"[^\x00-\x7f]", "", name)),
    )  # Canvas may drop accented letters
    return {"".join(words[i:] + words[:i]) for words in both for i in range(len(words))}


class Directory:
    def __init__(self, students: Sequence[Student]):
        self.by_id = {student.id.casefold(): student for student in students}
        self.by_name = defaultdict(list)
        for student in students:
            for spelling in _spellings(student.name):
                self.by_name[spelling].append(student)

    def owner(self, label: str, issued_to: str) -> Student | None:
        """The learning platform knows who sent a file, so its label outranks the notebook's."""
        issued = self.by_id.get(issued_to.casefold())
        if platform := MOODLE.search(label) or CANVAS.search(label):
            if platform.re is CANVAS and platform[2] in self.by_id:
                return self.by_id[platform[2]]
            sender = "".join(_words(platform[1]))
            found = self.by_name.get(sender, [])
            if (
                not found
                and issued
                and any(word in sender for word in _words(issued.name) if len(word) > 3)
            ):
                return issued
        else:
            parts = [
                re.sub(r"\.(ipynb|zip|txt|json)$", "", part) for part in label.casefold().split("/")
            ]
            tokens = [token for part in parts for token in re.split(r"[\s_]+", part)]
            for candidates in parts, tokens:
                if found := list({self.by_id[each] for each in candidates if each in self.by_id}):
                    break
            else:
                return issued
        return found[0] if len(found) == 1 else issued if issued in found else None


def _recency(file: File) -> tuple[int, float, int]:
    canvas, again = CANVAS.search(file.label), re.search(r"[-(](\d+)\)?\.\w+$", file.label)
    return int(canvas[3]) if canvas else 0, file.modified, int(again[1]) if again else 0


def sort_out(
    files: Sequence[File], students: Sequence[Student], cell_names: set[str]
) -> tuple[dict[str, Submission], dict[str, str]]:
    """Each sender's submission by id; and by label, why any other file belongs to nobody."""
    directory, strays = Directory(students), {}
    submissions: dict[str, Submission] = defaultdict(Submission)
    for file in sorted(files, key=_recency, reverse=True):
        issued_to, fault = "", ""
        try:
            notebook = file.notebook()
            issued_to = str(lookup(notebook, "metadata", "issued_to") or "")
            if not cell_names & set(map(name_of, notebook["cells"])):
                fault = "it is not this assignment's notebook"
        except ValueError as error:
            fault = str(error)
        if not (student := directory.owner(file.label, issued_to)):
            if not file.label.endswith("_data.csv"):
                strays[file.label] = (
                    "It matches no single student. If it is from one, rename it to their id."
                )
            continue
        submission = submissions[student.id]
        if fault:
            if not file.label.endswith("_data.csv"):
                submission.notes.append(f"{file.label} was not graded: {fault}.")
        elif submission.file:
            submission.notes.append(
                f"More than one submission: {file.label} is older, and was not graded."
            )
        else:
            submission.file = file
            if issued_to and issued_to != student.id:
                submission.notes.append("This notebook was issued to another student.")
    return dict(submissions), strays
