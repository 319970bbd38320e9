"""From the ledger: which file to grade for each student, and which files belong to nobody."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from nbformat import NotebookNode

from course_tools.grading.intake.identity import Claim, Identifier
from course_tools.grading.intake.inbox import Entry, as_notebook
from course_tools.grading.intake.labels import sender_of
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.intake.placing import Wordings, amount_of_work, is_attempt_at, lookup
from course_tools.grading.intake.times import handed_in
from course_tools.grading.records.roster import Student
from course_tools.grading.records.students import Directory
from course_tools.grading.records.worksheet import participants


@dataclass
class Submission:
    """The file to grade, or None if the student sent nothing usable; and all that are theirs.

    `beside` has their files that are not notebooks, the latest first. `may_be_later` names the
    notebooks that came after the graded one, but were passed over for having no time.
    """

    entry: Entry | None = None
    notes: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    withdrawn: bool = False
    beside: list[Entry] = field(default_factory=list)
    may_be_later: list[str] = field(default_factory=list)


class Stray(NamedTuple):
    label: str
    status: str
    why: str


class Candidate(NamedTuple):
    entry: Entry
    issued_to: str
    work: int
    claim: Claim

    def rank(self, theirs: Iterable["Candidate"], dates_count: bool) -> tuple[object, ...]:
        """The highest is graded: any work before none, then the latest, then the fullest.

        A time of handing in outranks any file's own date, unless `dates_count` as times."""
        entry, copy = self.entry, re.search(r"[-(](\d{1,3})\)?\.\w+$", self.entry.label)
        # An upload is no earlier than one that Canvas numbered before it, whatever their dates.
        before = [each.entry for each in theirs if 0 < each.entry.attempt < entry.attempt]
        time = max(each.time for each in [entry, *before])
        if dates_count:
            time = max(each.time or each.date for each in [entry, *before])
        date = "" if time else max(each.date for each in [entry, *before])
        download = entry.date if sender_of(entry.label).platform == "moodle" else ""
        latest = time, date, entry.attempt, download
        return self.work > 0, *latest, self.work, int(copy[1]) if copy else 0, entry.key[::-1]


def _candidates(
    ledger: Ledger, directory: Directory, handout: NotebookNode, wordings: Wordings
) -> list[Candidate]:
    worksheet = participants(ledger.worksheet, directory)
    labels = [entry.label for entry in ledger.entries.values()]
    identifier, result = Identifier(directory, ledger.name, worksheet, labels), []
    notebooks = {entry.label for entry in ledger.entries.values() if entry.digest}
    copied = {entry.label for entry in ledger.entries.values() if entry.kept}
    for key, entry in sorted(ledger.entries.items()):
        issued_to, work = "", 0
        if entry.digest:
            notebook = as_notebook(ledger.content(entry))
            issued_to = str(lookup(notebook, "metadata", "issued_to") or "")
            work = amount_of_work(handout, notebook, wordings)
            if not is_attempt_at(handout, notebook):
                entry = replace(entry, fault="it is not this assignment's notebook")
        elif entry.label in notebooks or not entry.kept and entry.label in copied:
            continue  # a sounder file of the same name has replaced it
        entry = replace(entry, time=handed_in(entry, ledger, worksheet))
        claim = identifier.claim(entry, issued_to)
        if key in ledger.assigned:
            claim = Claim(directory.by_id(ledger.assigned[key]))
        result.append(Candidate(entry, issued_to, work, claim))
    return result


def _without_impostors(student: str, theirs: list[Candidate]) -> list[Candidate]:
    """Several accounts cannot all be one student. At most the one with their own handout is."""
    accounts = {each.claim.account for each in theirs}
    platforms = [account.split()[0] for account in accounts if account]
    if len(platforms) == len(set(platforms)):
        return theirs
    own = {each.claim.account for each in theirs if each.issued_to == student} - {""}
    return [each for each in theirs if each.claim.account in {"", *(own if len(own) == 1 else ())}]


def sort_out(
    ledger: Ledger, students: Iterable[Student], handout: NotebookNode, wordings: Wordings
) -> tuple[dict[str, Submission], list[Stray]]:
    claimed, strays = defaultdict(list), []
    for each in _candidates(ledger, Directory(students), handout, wordings):
        for owner in each.claim.owners:
            claimed[owner.id].append(each)
        if not each.claim.owners:
            status = "conflict" if each.claim.is_conflict else "unknown student"
            why = "; ".join(filter(None, [each.claim.doubt, each.entry.fault]))
            strays.append(
                Stray(ledger.shown(each.entry), status, f"It matches no single student: {why}.")
            )
    submissions = {}
    for student, theirs in claimed.items():
        sure = _without_impostors(student, theirs)
        why = f"It matches no single student: more than one account appears to be {student}."
        strays += [
            Stray(ledger.shown(each.entry), "conflict", why) for each in theirs if each not in sure
        ]
        submissions[student] = _choose(student, sure, ledger)
    return submissions, sorted(set(strays))


def _with_stated_times(theirs: list[Candidate], ledger: Ledger) -> list[Candidate]:
    """A time given for one notebook holds for it under whatever other names they sent it."""
    stated = {c.entry.digest: c.entry.time for c in theirs if ledger.stated.get(c.entry.key)}
    return [
        each._replace(
            entry=replace(each.entry, time=stated.get(each.entry.digest, each.entry.time))
        )
        for each in theirs
    ]


def _lacks_a_time(other: Entry, graded: Entry) -> bool:
    """Whether it lost to the graded file only because no time is known for it."""
    if other.time or not graded.time or 0 < other.attempt <= graded.attempt:
        return False
    return other.date > graded.time


def _choose(student: str, theirs: list[Candidate], ledger: Ledger) -> Submission:
    theirs = _with_stated_times(theirs, ledger)
    submission = Submission(keys=[each.entry.key for each in theirs])
    # Format 2 took dates for times. Its choice stands until more is sent, or a time is stated.
    dates_count = all(
        ledger.is_from_format_2(each.entry) and not ledger.stated.get(each.entry.key)
        for each in theirs
    )
    for each in sorted(theirs, key=lambda each: each.rank(theirs, dates_count), reverse=True):
        entry = each.entry
        if ledger.is_withdrawn(entry, student):
            submission.withdrawn = True
            submission.notes.append(f"The mark for {entry.label} was withdrawn.")
        elif entry.kept:
            submission.beside.append(entry)
            copy = ledger.copy_of(entry).relative_to(ledger.folder).as_posix()
            why = f": {entry.fault}" if entry.label.lower().endswith(".ipynb") else ""
            submission.notes.append(f"{entry.label} was kept as {copy}, and not graded{why}.")
        elif entry.fault:
            submission.notes.append(f"{entry.label} was not graded: {entry.fault.rstrip('.')}.")
        elif submission.entry is None:
            submission.entry = entry
            if len(each.claim.owners) > 1:
                submission.notes.append("This is a group's notebook, run on each member's data.")
            elif each.issued_to and each.issued_to.casefold() != student.casefold():
                submission.notes.append("This notebook was issued to another student.")
        elif entry.digest == submission.entry.digest:
            continue
        elif each.work and _lacks_a_time(entry, submission.entry):
            if ledger.arrival(entry) >= ledger.arrival(submission.entry):
                submission.may_be_later.append(ledger.shown(entry))
            submission.notes.append(f"{ledger.shown(entry)} has no time, and was not graded.")
        else:
            why = "is older, or less complete" if each.work else "is blank"
            submission.notes.append(
                f"More than one submission: {ledger.shown(entry)} {why}, and was not graded."
            )
    return submission
