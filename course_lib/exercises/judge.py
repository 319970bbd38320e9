"""Compare an answer with the right one, and with the usual wrong ones."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from course_lib.data.inputs import FitWarning

CORRECT, UNANSWERED = "✓ Correct.", "not answered yet."
Replies = Sequence[tuple[str, Callable[..., Any]]]


@dataclass(frozen=True)
class Exercise:
    """`right` computes the answer. So does each of the `mistakes`, and each of the other routes
    that are `also` right, paired with its reply.

    With `inputs`, the answer is a function, and all of them are called on every set of arguments.
    A number may be rounded to two figures or more, or with `places` to that many decimals.
    `formula` judges a function given where a number would also do.
    """

    right: Callable[..., Any]
    mistakes: Replies = ()
    inputs: Callable[[], list[tuple[Any, ...]]] | None = None
    tolerance: float = 0.005
    also: Replies = ()
    places: int | None = None
    formula: "Exercise | None" = None

    def values_of(self, function: Callable[..., Any]) -> list[Any]:
        # Fresh arguments each time, in case a function changes them.
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            return [function(*each) for each in self.inputs()] if self.inputs else [function()]

    def reply(self, answer: Any) -> str:
        if self.formula and callable(answer):
            return self.formula.reply(answer)
        answers = [answer]
        if self.inputs and not _is_blank(answer):
            if not callable(answer):
                return "✗ Pass the function itself, without calling it."
            try:
                answers = self.values_of(answer)
            except Exception as error:  # a student's slip must not stop Run All
                return f"✗ Your function raised {type(error).__name__}: {error}"
        if any(map(_is_blank, answers)):
            return UNANSWERED
        try:
            given = [np.asarray(each, dtype=float).ravel() for each in answers]
        except (TypeError, ValueError):
            kind = type(answers[0]).__name__
            return f"✗ The answer should be made of numbers, but it is a {kind}."
        return self._verdict(given)

    def _verdict(self, given: list[np.ndarray]) -> str:
        known = [(CORRECT, self.right), *((f"{CORRECT} {text}", f) for text, f in self.also)]
        known += [(f"✗ {text}", mistake) for text, mistake in self.mistakes]
        for reply, function in known:
            if all(self._agree(*pair).all() for pair in self._pairs(given, function)):
                return reply
        pairs = self._pairs(given, self.right)
        failing = [pair for pair in pairs if not self._agree(*pair).all()]
        if len(failing) < len(pairs):
            return (
                f"✗ Right for {len(pairs) - len(failing)} of the {len(pairs)} inputs tried. Does "
                "the function use every argument, and no number from the example?"
            )
        mine, expected = failing[0]
        if mine.size != expected.size:
            return f"✗ Expected {expected.size} number(s), but got {mine.size}."
        if np.isnan(mine).any():
            return "✗ The answer contains NaN. Did a shift leave an empty first row?"
        if 1 < mine.size <= 4:
            wrong = ", ".join(map(str, np.flatnonzero(~self._agree(mine, expected)) + 1))
            return f"✗ Not yet: look again at value(s) {wrong}. The hint below may help."
        return "✗ Not yet. The hint below may help."

    def _pairs(
        self, given: list[np.ndarray], function: Callable[..., Any]
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        expected = (np.asarray(each, dtype=float).ravel() for each in self.values_of(function))
        return list(zip(given, expected, strict=True))

    def _agree(self, given: np.ndarray, expected: np.ndarray) -> np.ndarray:
        if given.size != expected.size:
            return np.zeros(1, dtype=bool)
        if self.inputs:
            return np.isclose(given, expected, rtol=1e-6, atol=1e-9, equal_nan=True)
        roundings = [[float(f"{value:.{figures}g}") for value in expected] for figures in (2, 3)]
        if self.places is not None:
            roundings += [expected.round(self.places + more).tolist() for more in (0, 1)]
        rounded = np.isclose(given, roundings, rtol=1e-6, atol=0).any(axis=0)
        rounded &= expected != expected.round()  # a count is not rounded
        return rounded | np.isclose(given, expected, rtol=self.tolerance, atol=1e-9)


@dataclass(frozen=True)
class Judgement:
    """A finished analysis with a flaw. The answer is its letter, then a figure from the mend."""

    flaw: str
    others: Mapping[str, str]
    mend: Exercise

    def reply(self, answer: Any) -> str:
        parts = answer if isinstance(answer, list | tuple) and len(answer) == 2 else [answer, None]
        if _is_blank(parts[0]):
            return UNANSWERED
        letter = str(parts[0]).strip("(). ").lower()
        if letter in self.others:
            return f"✗ {self.others[letter]}"
        if letter != self.flaw:
            return '✗ Give the letter first, in quotes like "a", and then the number.'
        if _is_blank(parts[1]):
            return "That is the flaw. Now mend it, and give the number."
        return self.mend.reply(parts[1]).replace("✗", "✗ That is the flaw, but not the number.", 1)


def _is_blank(answer: Any) -> bool:
    parts = answer if isinstance(answer, list | tuple) else [answer]
    return any(part is None or part is Ellipsis for part in parts)
