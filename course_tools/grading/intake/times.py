"""When each file was handed in: by the instructor's word, by the platform's, or not known."""

import re
from collections.abc import Mapping

from course_tools.grading.intake.inbox import Entry
from course_tools.grading.intake.labels import local_time, sender_of
from course_tools.grading.intake.ledger import Ledger
from course_tools.grading.records.students import Directory
from course_tools.grading.records.worksheet import Participant, participants


def parse_time(text: str) -> str:
    """A date alone means the end of that day, and "none" no time."""
    if text.lower() == "none":
        return ""
    if not (
        time := local_time(re.sub(r"^(\d{4})-?(\d\d)-?(\d\d)$", r"\1-\2-\3 23:59:59", text.strip()))
    ):
        raise ValueError(f'{text!r} is not a time. Write it as 2026-10-08 or "2026-10-08 17:00".')
    return time


def _in_worksheet(entry: Entry, ledger: Ledger, worksheet: Mapping[str, Participant]) -> str:
    """A worksheet gives the time of a participant's last upload, and of no other."""
    sender = sender_of(entry.label)
    if sender.platform != "moodle" or sender.number not in worksheet:
        return ""
    tag = f"_{sender.number}_assignsubmission_"
    theirs = [each for each in ledger.entries.values() if tag in each.label]
    is_last = all(each.date <= entry.date for each in theirs)
    return worksheet[sender.number].time if is_last else ""


def _of_its_download(entry: Entry, ledger: Ledger) -> str:
    """The time given for a download holds only for the files that were new in it."""
    sender = sender_of(entry.label)
    if sender.platform == "canvas" and not sender.late:
        return ""  # Canvas says that it was on time
    if entry.key in ledger.stated:
        return ""  # it was taken back for this file
    times = [each["time"] for each in ledger.downloads if entry.key in each["keys"]]
    if not times or not times[0]:
        return ""
    return min(filter(None, times))


def handed_in(entry: Entry, ledger: Ledger, worksheet: Mapping[str, Participant]) -> str:
    return (
        ledger.stated.get(entry.key)
        or entry.time
        or _in_worksheet(entry, ledger, worksheet)
        or _of_its_download(entry, ledger)
    )


def take_back_time(ledger: Ledger, entries: list[Entry], is_one_file: bool) -> None:
    keys = {entry.key for entry in entries}
    # Format 2 stored a stated time as if it were the platform's.
    ledger.entries |= {entry.key: entry for entry in entries if ledger.is_from_format_2(entry)}
    if is_one_file:
        for key in keys:
            if not ledger.stated.pop(key, ""):
                ledger.stated[key] = ""  # then it is its download's time that is meant
        return
    # A folder may have grown since its time was given.
    timed = [each for each in ledger.downloads if each["time"] and set(each["keys"]) <= keys]
    if timed:
        max(timed, key=lambda each: len(each["keys"]))["time"] = ""


def state_time(ledger: Ledger, entries: list[Entry], time: str, is_one_file: bool) -> None:
    """It takes the place of whatever was said before of the same file or download."""
    if is_one_file:
        ledger.stated |= {entry.key: time for entry in entries}
        return
    ledger.download_of(entries)["time"] = time
    worksheet = participants(ledger.worksheet, Directory([]))
    times = [handed_in(ledger.entries[entry.key], ledger, worksheet) for entry in entries]
    if others := len(times) - times.count(time):
        print(
            f"That time holds for {times.count(time)} file(s). The other {others} came before, or "
            "the platform says when. To state the time of one of those, grade it alone."
        )
