"""Every file ever received for an assignment, and the instructor's decisions about them.

Marks are worked out afresh from this each time, so a batch can be graded twice, or out of turn.
"""

import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from course_tools.grading.intake.inbox import Entry
from course_tools.grading.records.classroom import (
    Classroom,
    digest_of,
    read_json,
    write_json,
    write_whole,
)

TIMEOUT, GIGABYTES = 30, 4


class Ledger:
    def __init__(self, classroom: Classroom, name: str):
        self.name, self.folder = name, classroom.root / "inbox" / name
        stored = read_json(self.folder / "ledger.json")
        self.entries = {e.key: e for e in (Entry(**each) for each in stored.get("entries", []))}
        # By an entry's key: the student it was assigned to; those whose mark for it was withdrawn.
        self.assigned: dict[str, str] = stored.get("assigned", {})
        self.withdrawn: dict[str, list[str]] = stored.get("withdrawn", {})
        # In the order of their coming, each download's keys and the time that was given for it.
        self.downloads: list[dict[str, Any]] = stored.get("downloads", [])
        # By an entry's key: the time, and the limits, that were given for that one file.
        self.stated: dict[str, str] = stored.get("stated", {})
        self.own_limits: dict[str, list[int]] = stored.get("own_limits", {})
        self.timeout: int = stored.get("timeout", TIMEOUT)
        self.gigabytes: int = stored.get("gigabytes", GIGABYTES)
        self.deadline: str = stored.get("deadline", "")
        self.penalty: float = stored.get("penalty", 0.0)
        # By student: their own deadline and penalty, and the doubts that the instructor let stand.
        self.extensions: dict[str, str] = stored.get("extensions", {})
        self.penalties: dict[str, float] = stored.get("penalties", {})
        self.accepted: dict[str, list[str]] = stored.get("accepted", {})
        # By platform: the heading that marks went out under, whose have gone out, and whose have
        # since been blanked.
        self.columns: dict[str, str] = stored.get("columns", {})
        self.exported: dict[str, list[str]] = stored.get("exported", {})
        self.blanked: dict[str, list[str]] = stored.get("blanked", {})

    @property
    def limits(self) -> list[int]:
        return [self.timeout, self.gigabytes]

    def limits_for(self, entry: Entry) -> list[int]:
        """The class's, unless this file has been allowed more."""
        return list(map(max, self.limits, self.own_limits.get(entry.key, self.limits)))

    def arrival(self, entry: Entry) -> int:
        """The number of the download that first brought it."""
        return next((k for k, each in enumerate(self.downloads) if entry.key in each["keys"]), -1)

    def is_from_format_2(self, entry: Entry) -> bool:
        """Whether it was here before the folder was migrated."""
        return any(entry.key in d["keys"] for d in self.downloads if d.get("is_from_format_2"))

    def download_of(self, entries: list[Entry]) -> dict[str, Any]:
        """Its record, which is added if these files have not come together before."""
        keys = sorted({entry.key for entry in entries})
        for download in self.downloads:
            if download["keys"] == keys and not download.get("is_from_format_2"):
                return download
        self.downloads.append({"keys": keys, "time": ""})
        return self.downloads[-1]

    @property
    def worksheet(self) -> Path:
        """The copy of Moodle's grading worksheet, whose numbers hold for this assignment only."""
        return self.folder / "worksheet.csv"

    def shown(self, entry: Entry) -> str:
        """Its label, and a tag if another notebook came under the same one."""
        versions = {each.digest for each in self.entries.values() if each.label == entry.label}
        return entry.label + f"#{entry.digest[:6]}" * (len(versions - {""}) > 1)

    def is_withdrawn(self, entry: Entry, student: str) -> bool:
        """The same notebook stays withdrawn under whatever name it comes again."""
        return any(
            student in students
            for key, students in self.withdrawn.items()
            if key == entry.key or entry.digest and key.startswith(entry.digest)
        )

    def copy_of(self, entry: Entry) -> Path:
        if entry.digest:
            return self.folder / f"{entry.digest}.ipynb"
        suffix = "".join(re.findall(r"\.[A-Za-z0-9]{1,9}$", entry.label))
        return self.folder / "other-files" / f"{entry.kept}{suffix}"

    def content(self, entry: Entry) -> bytes:
        return self.copy_of(entry).read_bytes()

    def add(self, entry: Entry, content: bytes | None = None) -> Entry:
        if content is not None:
            digest = digest_of(content)
            entry = replace(entry, kept=digest) if entry.fault else replace(entry, digest=digest)
            if not self.copy_of(entry).exists():
                write_whole(self.copy_of(entry), content)
        if known := self.entries.get(entry.key):
            # A file cannot have been sent later than the first time that it was seen.
            date, time = (
                min(filter(None, pair), default="")
                for pair in ((known.date, entry.date), (known.time, entry.time))
            )
            entry = replace(
                entry,
                date=date,
                time=time,
                attempt=max(known.attempt, entry.attempt),
                submitters=entry.submitters or known.submitters,
                within=sorted({*entry.within, *known.within}),
            )
        self.entries[entry.key] = entry
        return entry

    def save(self) -> None:
        fields = {k: v for k, v in vars(self).items() if k not in ("name", "folder", "entries")}
        entries = [asdict(self.entries[key]) for key in sorted(self.entries)]
        write_json(self.folder / "ledger.json", fields | {"entries": entries})
