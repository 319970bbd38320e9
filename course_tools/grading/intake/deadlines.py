"""How late a submission is, and what that costs."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from course_tools.grading.intake.inbox import Entry
from course_tools.grading.intake.labels import sender_of
from course_tools.grading.intake.ledger import Ledger


class Lateness(NamedTuple):
    days: int = 0
    note: str = ""
    is_in_doubt: bool = False


def due_for(ledger: Ledger, student: str) -> str:
    """An extension never shortens the class's deadline, nor makes one where there is none."""
    if not ledger.deadline:
        return ""
    return max(ledger.deadline, ledger.extensions.get(student, ""))


def lateness(ledger: Ledger, student: str, entry: Entry) -> Lateness:
    """Each day begun counts. A file's own date never costs marks, since copying changes it."""
    if not (due := due_for(ledger, student)):
        return Lateness()
    if entry.time:
        over = datetime.fromisoformat(entry.time) - datetime.fromisoformat(due)
        if (days := math.ceil(over / timedelta(days=1))) <= 0:
            return Lateness()
        return Lateness(days, f"Handed in {entry.time.replace('T', ' ')}, {days} day(s) late.")
    sender = sender_of(entry.label)
    if sender.late and due == ledger.deadline:
        return Lateness(
            1, "Canvas marks it late without saying by how much, so it counts as a day."
        )
    if sender.late:
        return Lateness(0, "Canvas marks it late, and it may be past their extension too.", True)
    is_unread = sender.platform == "brightspace"  # its time is in a layout that we do not know
    if is_unread or sender.platform != "canvas" and entry.date > due:
        return Lateness(0, "It may be late, but when it was handed in is not known.")
    return Lateness()
