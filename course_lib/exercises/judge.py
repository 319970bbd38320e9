"""Compare an answer with the right one, and with the usual wrong ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

CORRECT, UNANSWERED = "✓ Correct.", "not answered yet."


@dataclass(frozen=True)
class Exercise:
    """`right` and each of the `mistakes`, paired with its reply, compute an answer.

    With `inputs`, the answer is a function, and all of them are called on those arguments.
    Numbers typed in by hand need only be right to about three figures.
    """

    right: Callable[..., Any]
    mistakes: Sequence[tuple[str, Callable[..., Any]]] = ()
    inputs: Callable[[], tuple[Any, ...]] | None = None
    tolerance: float = 0.005

    def value_of(self, function: Callable[..., Any]) -> Any:
        return function(*self.inputs()) if self.inputs else function()

    def reply(self, answer: Any) -> str:
        if self.inputs and not _is_blank(answer):
            if not callable(answer):
                return "✗ Pass the function itself, without calling it."
            try:
                answer = self.value_of(answer)
            except Exception as error:  # a student's slip must not stop Run All
                return f"✗ Your function raised {type(error).__name__}: {error}"
        if _is_blank(answer):
            return UNANSWERED
        try:
            given = np.asarray(answer, dtype=float).ravel()
        except (TypeError, ValueError):
            return f"✗ The answer should be made of numbers, but it is a {type(answer).__name__}."
        expected = np.ravel(self.value_of(self.right))
        if self._agree(given, expected).all():
            return CORRECT
        for reply, mistake in self.mistakes:
            if self._agree(given, np.ravel(self.value_of(mistake))).all():
                return f"✗ {reply}"
        if given.size != expected.size:
            return f"✗ Expected {expected.size} number(s), but got {given.size}."
        if np.isnan(given).any():
            return "✗ The answer contains NaN. Did a shift leave an empty first row?"
        if 1 < given.size <= 4:
            wrong = ", ".join(map(str, np.flatnonzero(~self._agree(given, expected)) + 1))
            return f"✗ Not yet: look again at value(s) {wrong}. The hint below may help."
        return "✗ Not yet. The hint below may help."

    def _agree(self, given: np.ndarray, expected: np.ndarray) -> np.ndarray:
        if given.size != expected.size:
            return np.zeros(1, dtype=bool)
        tolerance = 1e-6 if self.inputs else self.tolerance
        return np.isclose(given, expected, rtol=tolerance, atol=1e-9, equal_nan=True)


def _is_blank(answer: Any) -> bool:
    parts = answer if isinstance(answer, list | tuple) else [answer]
    return any(part is None or part is Ellipsis for part in parts)
