"""Decide whose a file is. Only an exact identity counts; anything less goes to the instructor."""

import re
from typing import NamedTuple

from course_lib.homework.inbox import Entry
from course_lib.homework.labels import Sender, names_in, sender_of
from course_lib.homework.roster import Student
from course_lib.homework.students import Directory
from course_lib.homework.worksheet import Participant

GROUP = re.compile(r"\b(group|team|gruppe|groupe|grupo|gruppo|groep)\b", re.IGNORECASE)
# Fewer digits than this could match a student's id by chance.
LONG_NUMBER = 4


class Claim(NamedTuple):
    """With no `owners`, `doubt` says why. `account` names the sender's account, if that is not
    itself what identified them: two accounts cannot both be one student."""

    owners: list[Student] = []
    doubt: str = ""
    account: str = ""
    is_conflict: bool = False


def _the_one(found: list[Student], what: str, account: str = "") -> Claim:
    if len(found) == 1:
        return Claim(found, account=account)
    if found:
        return _conflict(f"{what} fits {' and '.join(student.id for student in found)}")
    return Claim(doubt=f"{what} is not on the class list")


def _conflict(doubt: str) -> Claim:
    return Claim(doubt=doubt, is_conflict=True)


class Identifier:
    def __init__(self, directory: Directory, assignment: str, worksheet: dict[str, Participant]):
        self.directory, self.assignment, self.worksheet = directory, assignment, worksheet

    def claim(self, entry: Entry, issued_to: str) -> Claim:
        """A platform knows who sent a file, so it outranks the id written into the handout."""
        issued, sender = self.directory.by_id(issued_to), sender_of(entry.label)
        if entry.submitters:
            return self.submitters(entry.submitters)
        if not sender.platform:
            return self._by_path(entry.label, issued)
        return getattr(self, f"_on_{sender.platform}")(sender, issued)

    def submitters(self, people: list[dict[str, str]]) -> Claim:
        owners = []
        for person in people:
            ids = [person[kind] for kind in ("sid", "email") if person.get(kind)]
            found = {s.id: s for text in ids for s in self.directory.by_any_id(text)}
            # A namesake whose listed email is another one is someone else.
            namesakes = self.directory.by_name(person.get("name", ""))
            unverified = [
                s for s in namesakes if not (person.get("email") and "email" in s.known_as)
            ]
            claim = _the_one([*found.values()] or unverified, f"the sender {person.get('name')!r}")
            if not claim.owners:
                return claim
            owners += claim.owners
        return Claim(owners)

    def _anonymous(self, sender: Sender, issued: list[Student]) -> Claim:
        if len(issued) != 1:
            return Claim(doubt="its sender is not named, and it is not a student's own handout")
        return Claim(issued, account=f"{sender.platform} {sender.number}")

    def _by_name(self, sender: Sender, found: list[Student]) -> Claim:
        return _the_one(found, f"the sender {sender.name!r}", f"{sender.platform} {sender.number}")

    def _on_canvas(self, sender: Sender, issued: list[Student]) -> Claim:
        if not sender.name:
            return self._anonymous(sender, issued)
        if found := self.directory.known_as(sender.number, "canvas"):
            return _the_one(found, f"Canvas id {sender.number}")
        # Whoever has a Canvas id on the list, and not this one, did not send it.
        named, numbered = (
            [student for student in found if "canvas" not in student.known_as]
            for found in (self.directory.by_name(sender.name), self.directory.by_id(sender.number))
        )
        if numbered and (numbered[0] in named or not named and numbered == issued):
            return Claim(numbered)
        if numbered and len(sender.number) >= LONG_NUMBER:
            if named:
                return _conflict(f"its number is {numbered[0].id}'s, and its name {named[0].id}'s")
            return Claim(numbered)
        return self._by_name(sender, named)

    def _on_moodle(self, sender: Sender, issued: list[Student]) -> Claim:
        listed = self.worksheet.get(sender.number)
        if sender.name.casefold() == "participant":
            if listed and listed.name:
                return _the_one(listed.students, f"participant {sender.number}")
            return self._anonymous(sender, issued)
        named = self.directory.by_name(sender.name)
        # A group's number can equal a participant's, so the name must agree too.
        if listed and Directory([Student("", listed.name)]).by_name(sender.name):
            return _the_one(listed.students, f"participant {sender.number}")
        if not named and (members := self.directory.in_group(sender.name)):
            return Claim(members)
        if not named and GROUP.search(sender.name):
            return self._anonymous(sender, issued)
        taken = [student for each in self.worksheet.values() for student in each.students]
        claim = self._by_name(sender, [student for student in named if student not in taken])
        advice = "; Moodle's worksheet, given with --worksheet, would settle it"
        return claim._replace(doubt=claim.doubt + advice) if claim.is_conflict else claim

    def _on_blackboard(self, sender: Sender, issued: list[Student]) -> Claim:
        # Both the title and the username may hold underscores. Try the longest username first.
        parts = sender.name.split("_")
        for start in range(1, len(parts)):
            username = "_".join(parts[start:])
            found = self.directory.known_as(username, "username") or self.directory.by_id(username)
            if found and (start == 1 or found == issued and not parts[start - 1].isalpha()):
                return _the_one(found, f"the username {username!r}")
            if found:
                return _conflict(f"its username may be {username!r}, or only end so")
        return Claim(doubt=f"the username in {sender.name!r} is not on the class list")

    def _on_brightspace(self, sender: Sender, _: list[Student]) -> Claim:
        return self._by_name(sender, self.directory.by_name(sender.name))

    def _by_path(self, label: str, issued: list[Student]) -> Claim:
        fits = [
            self.directory.by_any_id(piece) or self.directory.by_name(piece)
            for piece in names_in(label, self.assignment)
        ]
        if not (evidence := [found for found in [*fits, issued] if found]):
            return Claim(doubt="neither its name nor its content says whose it is")
        agreed = [student for student in evidence[0] if all(student in each for each in evidence)]
        namesakes_only = all(len(found) > 1 for found in fits if found) and any(fits)
        if len(agreed) == 1 and not namesakes_only:
            return Claim(agreed)
        ids = sorted({student.id for found in evidence for student in found})
        return _conflict(f"its name and its handout point to {' and '.join(ids)}")
