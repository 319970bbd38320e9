"""Why a mark is in doubt, and the commands that settle it. A held mark is not exported."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from course_tools.grading.intake.matching import Submission
from course_tools.grading.records.hand_marks import HandMarks
from course_tools.grading.records.masters import Question

MORE_TIME = "To allow more time: {again} --timeout {seconds}"
MORE_MEMORY = "To allow more memory: {again} --memory {gigabytes}"
INSTALL = "If you trust the package, install it, then: {again}"
MARK = "To mark it by hand: {mark}"
STATE_TIME = "To say when it came: {state_time}"
ACCEPT = "To let the mark stand: {accept}"
# The words in a run's notes which show that the grader, not the answer, may have cost marks.
TROUBLES = {
    "ran for more than": MORE_TIME,
    "MemoryError": MORE_MEMORY,
    "crashed the kernel": "To run it once more: {again}",
    "which is not installed": INSTALL,
    "ModuleNotFoundError": INSTALL,
    "their own version ran": MARK,
    "out of range": "Mend the test in the class's master, then: {grade}",
}
# Format 2 kept hand marks in force under new work, with this note.
EARLIER = "they were for an earlier submission"


class Hold(NamedTuple):
    """`remedy` is a template, which the report fills in with this class's commands."""

    why: str
    remedy: str


class Marks(NamedTuple):
    """One question's, as the gradebook has them."""

    automatic: float | None
    by_hand: float | None
    extra: float | None

    @property
    def score(self) -> float | None:
        base = self.automatic if self.by_hand is None else self.by_hand
        return None if base is None else base + (self.extra or 0)


def troubles_in(notes: Sequence[str]) -> Iterator[Hold]:
    for note in notes:
        if remedy := next((TROUBLES[words] for words in TROUBLES if words in note), ""):
            yield Hold(note, remedy)


def holds_on(
    sent: Submission, notes: Sequence[str], marks: Mapping[Question, Marks], hand: HandMarks
) -> Iterator[Hold]:
    lost = [
        question
        for question, mark in marks.items()
        if not question.is_written and mark.by_hand is None and mark.automatic != question.points
    ]
    if lost:  # with full marks, whatever went wrong did no harm
        yield from troubles_in(notes)
    yield from (Hold(note, MARK) for note in notes if EARLIER in note)
    for question, mark in marks.items():
        if mark.by_hand is None and (earlier := hand.for_other_answers(question.cell)):
            why = f"was given {earlier[-1]:g} by hand, but for another answer"
            yield Hold(f"Question {question.column} {why}.", MARK)
        elif mark.by_hand is not None and mark.by_hand > question.points:
            why = f"has {mark.by_hand:g} by hand, but is worth {question.points:g}"
            yield Hold(f"Question {question.column} {why}.", MARK)
    for label in sent.may_be_later:
        yield Hold(f"{label} may be later than the file that was graded.", STATE_TIME)
