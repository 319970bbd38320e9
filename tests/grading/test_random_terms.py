"""Random sequences of a term's commands, checked after each against a plain model of the rules."""

import random
import re
from dataclasses import dataclass, field

import pytest

pytest.importorskip("nbgrader", reason="needs the instructor extra")

from tests.grading.classes import Class

IDS, POINTS, COMMANDS = ["ann", "bo", "cy"], {"a": 30, "b": 50}, 40


@dataclass
class Work:
    """Times are in hours from the start of 1 October, and are all different."""

    name: str
    answers: dict
    time: int
    withdrawn: bool = False
    has_more_time: bool = False
    accepted: set = field(default_factory=set)


@dataclass
class Person:
    works: list = field(default_factory=list)
    by_hand: dict = field(default_factory=dict)  # by question and answer
    extension: int | None = None
    penalty: int | None = None
    dropped: bool = False

    @property
    def work(self):
        return max((w for w in self.works if not w.withdrawn), key=lambda w: w.time, default=None)

    def scores_and_doubts(self):
        work, scores, doubts = self.work, {}, set()
        is_right = {"right": True, "wrong": False, "slow": work.has_more_time}
        for question, answer in work.answers.items():
            if (question, answer) in self.by_hand:
                scores[question] = self.by_hand[question, answer]
                continue
            if question in POINTS:
                scores[question] = POINTS[question] * is_right[answer]
            if earlier := [mark for (q, _), mark in self.by_hand.items() if q == question]:
                doubts.add((question, earlier[-1]))
        lost = [q for q in POINTS if (q, work.answers[q]) not in self.by_hand and not scores[q]]
        if lost and work.answers["b"] == "slow" and not work.has_more_time:
            doubts.add("timeout")
        return scores, doubts - work.accepted


def written(hours):
    return f"2026-10-{1 + hours // 24:02} {hours % 24:02}:00"


class Term:
    """Each command changes the model, and runs the real one."""

    def __init__(self, group, rng):
        self.group, self.rng, self.people = group, rng, {key: Person() for key in IDS}
        self.deadline, self.penalty, self.inbox, self.platform = None, 0, {}, {}
        self.times = rng.sample(range(24 * 9), 200)

    def expected(self, person):
        if person.work is None:
            return ("withdrawn" if person.works else "missing"), ""
        scores, doubts = person.scores_and_doubts()
        days = 0
        if self.deadline is not None:
            due = max(self.deadline, person.extension or 0)
            days = max(-((due - person.work.time) // 24), 0)
        rate = self.penalty if person.penalty is None else person.penalty
        status = "graded" if "c" in scores else "awaiting written marks"
        return "held" if doubts else status, str(max(sum(scores.values()) - rate * days, 0))

    def _new_work(self, key, time):
        choices = {"a": ["right", "wrong"], "b": ["right", "wrong", "slow"], "c": ["Yes.", "No."]}
        answers = {question: self.rng.choice(each) for question, each in choices.items()}
        self.people[key].works.append(work := Work(f"try{len(self.times)}", answers, time))
        notebook = self.group.work(key, **answers)
        notebook.metadata["title"] = work.name  # so that no two files are the same
        work.notebook = notebook
        return work

    def send_alone(self, key, person):
        work = self._new_work(key, self.times.pop())
        return self._state(work)

    def _state(self, work):
        received = f"--received={written(work.time)}"
        return self.group.grade_alone(f"{work.name}.ipynb", work.notebook, received)

    def send_in_a_full_download(self, key, person):
        """It holds all that came that way before. Its time is later than any of theirs."""
        time = max([0, *(work.time for work, _ in self.inbox.values())]) + 1
        if time not in self.times:
            return ""
        self.times.remove(time)
        work = self._new_work(key, time)
        self.inbox[f"{key}/{work.name}.ipynb"] = Work(work.name, {}, time), work.notebook
        files = {label: notebook for label, (_, notebook) in self.inbox.items()}
        return self.group.grade(files, f"--received={written(time)}")

    def send_on_blackboard(self, key, person):
        work = self._new_work(key, self.times.pop())
        label = f"Quiz_{key}_attempt_{re.sub('[ :]', '-', written(work.time))}-00_quiz.ipynb"
        return self.group.grade({label: work.notebook}, "--received=2026-12-01")

    def correct_a_time(self, key, person):
        if not person.work or person.work.has_more_time:
            return ""
        work = person.work
        work.time = self.times.pop()
        return self._state(work)

    def mark(self, key, person):
        if not person.work:
            return ""
        question = self.rng.choice("acc")
        answer = question, person.work.answers[question]
        person.by_hand.pop(answer, None)
        person.by_hand[answer] = self.rng.randint(0, 20)
        self.group.mark(key, question, person.by_hand[answer])
        return self.group.do("grade", "quiz")

    def accept(self, key, person):
        if person.work:
            person.work.accepted |= person.scores_and_doubts()[1]
        return self.group.do("accept", "quiz", key)

    def allow_time(self, key, person):
        if person.work:
            person.work.has_more_time = True
        return self.group.do("grade", "quiz", "--again", key, "--timeout=90")

    def withdraw(self, key, person):
        if not person.works:
            return ""
        undo = any(work.withdrawn for work in person.works)
        for work in person.works:
            work.withdrawn = not undo
        return self.group.do("withdraw", "quiz", key, *["--undo"] * undo)

    def drop_and_readmit(self, key, person):
        self.group.do("drop", key)
        assert key not in self.group.marks()
        return self.group.do("drop", key, "--undo")

    def move_deadline(self, *_):
        self.deadline, self.penalty = self.rng.choice([None, 30, 80, 130]), self.rng.choice([5, 10])
        time = "none" if self.deadline is None else written(self.deadline)
        return self.group.do("deadline", "quiz", time, f"--penalty={self.penalty}")

    def extend(self, key, person):
        person.extension, options = self.rng.choice([50, 100, 150]), []
        if self.rng.random() < 0.5:
            person.penalty = self.rng.choice([0, 3])
            options = [f"--penalty={person.penalty}"]
        time = written(person.extension)
        return self.group.do("deadline", "quiz", time, f"--student={key}", *options)

    def export(self, *_):
        """The platform takes each row as Canvas does: a blank removes the mark."""
        before = dict(self.platform)
        for line in self.group.exported("canvas")[2:]:
            _, _, key, _, _, mark = line.split(",")
            assert mark or key in self.platform, "a blank could erase an excusal"
            self.platform[key] = mark
        for key, person in self.people.items():
            status, total = self.expected(person)
            is_unfinished = status in ("held", "awaiting written marks")
            assert self.platform.get(key, "") == (before.get(key, "") if is_unfinished else total)
        return ""


OFTEN = [Term.send_alone, Term.mark, Term.mark, Term.mark, Term.export, Term.export, Term.accept]
SELDOM = [Term.send_in_a_full_download, Term.send_on_blackboard, Term.correct_a_time, Term.extend]
SELDOM += [Term.allow_time, Term.withdraw, Term.drop_and_readmit, Term.move_deadline]


def play(folder, seed):
    """Returns every status that came up."""
    rng = random.Random(seed)
    term, before, seen = Term(Class.released(folder, "\n".join(["id", *IDS])), rng), {}, set()
    term.move_deadline()
    for _ in range(COMMANDS):
        command, key = rng.choice(OFTEN + SELDOM), rng.choice(IDS)
        printed = command(term, key, term.people[key])
        after = {k: (row["status"], row["total"]) for k, row in term.group.marks().items()}
        assert after == {k: term.expected(person) for k, person in term.people.items()}, command
        for other, (status, total) in after.items():
            old = before.get(other, ("", ""))[1]
            if old and old != total:
                assert f"{other}: total {old} to {total or 'none'}" in printed
            if printed:
                assert (f"homework accept quiz {other}" in printed) == (status == "held")
            seen.add(status)
        before = after
    return seen


@pytest.mark.parametrize("seed", range(4))
def test_a_random_term_follows_the_rules(tmp_path, no_kernel, seed):
    assert {"graded", "held"} <= play(tmp_path, seed)
