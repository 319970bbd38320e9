"""What each platform's file names say about who sent a file, and when."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

MOODLE = re.compile(r"(?:^|/)([^/]+?)_(\d+)_assignsubmission_")
BLACKBOARD = re.compile(r"(?:^|/)([^/]+?)_attempt_(\d{4}(?:-\d\d){5})(?!\.ipynb)")
BRIGHTSPACE = re.compile(r"(?:^|/)(\d+)-\d+ - ([^/]+?) - ([^/]*?\d{4}[^/]*?)(?: - |/)")
CANVAS = re.compile(
    r"(?:^|/)(?!(?i:hw|homework)\d+_)([^\W_][^/_]*)_(LATE_|late_)?(\d+)_([1-9]\d*)_[^/]"
)
CANVAS_ANONYMOUS = re.compile(r"(?:^|/)(LATE_|late_)?anon_([^/_]+)_(\d+)_[^/]")
A_DATE = re.compile(r"(?:19|20)\d\d_[01]?\d_[0-3]?\d(?!\d)")
ON_BRIGHTSPACE = [
    f"{day} {clock}"
    for day in ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")
    for clock in ("%I%M %p", "%H%M")
]


class Sender(NamedTuple):
    """`number` is the platform's own for the sender, and `attempt` grows with each upload."""

    platform: str = ""
    name: str = ""
    number: str = ""
    time: str = ""
    attempt: int = 0
    late: bool = False


def _marks_of_platforms(label: str) -> Iterator[tuple[re.Match[str], Sender]]:
    if found := MOODLE.search(label):
        yield found, Sender("moodle", found[1], found[2])
    if found := BLACKBOARD.search(label):
        yield found, Sender("blackboard", found[1], time=_time(found[2], "%Y-%m-%d-%H-%M-%S"))
    if found := BRIGHTSPACE.search(label):
        # The clock has no colon, so "905 AM" needs its zero back.
        written = re.sub(r"\b(\d{3})\b", r"0\1", " ".join(found[3].replace(",", " ").split()))
        yield found, Sender("brightspace", found[2], found[1], _time(written, *ON_BRIGHTSPACE))


def _mark_of_canvas(label: str) -> tuple[re.Match[str], Sender] | None:
    if found := CANVAS_ANONYMOUS.search(label):
        return found, Sender("canvas", "", found[2], attempt=int(found[3]), late=bool(found[1]))
    if (found := CANVAS.search(label)) and not A_DATE.match(label, found.start(3)):
        sender = Sender("canvas", found[1], found[3], attempt=int(found[4]), late=bool(found[2]))
        return found, sender
    return None


def sender_of(label: str) -> Sender:
    """For Blackboard, `name` is the assignment's title and the username, run together.

    A platform writes in front of the student's own file name, which may look like anything. So of
    several marks, the one that ends first is the platform's.
    """
    marks = sorted(_marks_of_platforms(label), key=lambda mark: mark[0].end())
    if canvas := _mark_of_canvas(label):
        # Canvas's mark is easily made by chance, but its names have no capitals or spaces.
        is_sure = not re.search(r"[A-Z ]", canvas[1].name)
        if not marks or is_sure and canvas[0].end() <= marks[0][0].end(1):
            return canvas[1]
    return marks[0][1] if marks else Sender()


def _time(text: str, *layouts: str) -> str:
    for layout in layouts:
        with suppress(ValueError):
            return datetime.strptime(text, layout).isoformat()
    return ""


def local_time(text: str) -> str:
    """An ISO time on this computer's clock, as all times are kept; or "" if it is none."""
    try:
        time = datetime.fromisoformat(re.sub(r" (?=[+-]\d|Z)", "", text.strip()))
    except ValueError:
        return ""
    local = time.astimezone().replace(tzinfo=None) if time.tzinfo else time
    return local.isoformat(timespec="seconds")


def names_in(label: str, assignment: str) -> list[str]:
    """The whole pieces of an ordinary path that could name a student."""
    number = "".join(re.findall(r"\d+$", assignment)) or "none"
    title = rf"(?:{re.escape(assignment)}|(?:homework|hw|assignment)[ _-]?{number})"
    pieces = []
    for part in label.split("/"):
        stem = re.sub(r"\.(ipynb|zip|txt|json)$", "", part, flags=re.IGNORECASE)
        rest = re.sub(rf"^{title}[ _-]+|[ _-]+{title}$", "", stem, flags=re.IGNORECASE)
        # Beside a title, a short number or a year is more likely a version or a date than an id.
        beside = [each for each in {rest, *rest.split(" - ")} if each != stem]
        pieces += [stem, *(each for each in beside if not re.fullmatch(r"\d{1,3}|20\d\d", each))]
    return [piece for piece in pieces if not re.fullmatch(title, piece, flags=re.IGNORECASE)]
