"""What homework notebooks call: visible self-checks, and the comparisons in hidden tests.

`expect` prints a self-check. The `require` functions fail a test, in words that the student reads.
They accept rounding to three figures or decimals. `supported` and `defensible_orders` list the
models that an identification question should accept.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from course_lib import Fit, FitWarning, select_order
from course_lib.data.inputs import Array, SeriesLike, TableLike
from course_lib.homework import wording

# Models this close to the best have real support (Burnham and Anderson's rule of thumb).
AICC_MARGIN, BIC_MARGIN = 4, 2
Name = TypeVar("Name")
# Each is a sentence that names a mistake, and a function that gives the value it leads to.
Mistakes = Sequence[tuple[str, Callable[[], Any]]]


def expect(claim: str, holds: Callable[[], Any]) -> None:
    """Print whether a self-check holds. It earns no marks, and never stops a run."""
    try:
        print(f"{'✓' if np.all(holds()) else '✗'} {claim}")
    except NameError as error:
        print(f"– {claim}: not checked, because {error}")
    except Exception as error:
        print(f"✗ {claim}: {type(error).__name__}: {error}")


def _roundings(numbers: np.ndarray) -> list[np.ndarray]:
    """To three or more decimals, and to three or more significant figures."""
    figures = [np.array([float(f"{each:.{k}g}") for each in numbers]) for k in range(3, 7)]
    return [*figures, *(numbers.round(k) for k in range(3, 9))]


def _agreeing(numbers: Array, wanted: Array, tolerance: float, margin: ArrayLike) -> np.ndarray:
    near = np.abs(numbers - wanted) <= tolerance * np.abs(wanted) + np.asarray(margin)
    return near | np.isclose(numbers, _roundings(wanted), 1e-12, 0).any(axis=0)


def close(given: Any, expected: Any, tolerance: float = 1e-6, margin: ArrayLike = 1e-9) -> bool:
    """Whether the numbers agree, in whatever container, or are the expected ones rounded.

    `tolerance` is a share of the expected size, and `margin` is added to it.
    """
    numbers = wording.numbers_in(given)
    if numbers is None:
        return False
    wanted = np.ravel(expected).astype(float)
    if numbers.shape != wanted.shape:
        return False
    return bool(_agreeing(numbers, wanted, tolerance, margin).all())


def _labels(what: str | Sequence[str]) -> list[str]:
    if isinstance(what, str):
        return [what] if what else []
    return list(what)


def _replies(
    given: Array, expected: Any, mistakes: Mistakes, tolerance: float, margin: ArrayLike
) -> set[str]:
    """The replies to the mistakes that would give this answer."""
    replies = set()
    for reply, mistake in mistakes:
        # A mistake that cannot be worked out on these data must not hide the message.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            value = mistake()
            # So near the right answer, any small slip would look like this mistake.
            too_near = close(value, expected, 2 * tolerance, np.multiply(2, margin))
            if close(given, value, tolerance, margin) and not too_near:
                replies.add(reply)
    return replies


def _with_reply(sentence: str, replies: set[str]) -> str:
    """An answer that fits two mistakes shows neither."""
    return f"{sentence} {replies.pop()}" if len(replies) == 1 else sentence


def _slips(right: Array) -> Mistakes:
    """The mistakes that any question allows."""
    slips: list[tuple[str, Callable[[], Any]]] = [
        ("The size is right, but the sign is wrong.", lambda: -right)
    ]
    if right.size > 1:
        slips.append(("These are the right numbers, in the opposite order.", lambda: right[::-1]))
    return slips


def _rounded_too_far(given: Array, right: Array) -> bool:
    two_figures = np.array([float(f"{each:.2g}") for each in right])
    rounded = np.isclose(given, [two_figures, right.round(2)], 1e-12, 0).any(axis=0)
    return bool(np.all(rounded & (given != 0)))


def _failure(
    given: Any,
    expected: Any,
    tolerance: float,
    margin: ArrayLike,
    labels: list[str],
    mistakes: Mistakes,
) -> str:
    numbers, right = wording.numbers_in(given), np.ravel(expected).astype(float)
    unusable = wording.unusable(given, labels, wording.wanted(expected))
    if unusable or numbers is None:
        return unusable
    replies = _replies(numbers, expected, mistakes, tolerance, margin)
    if numbers.size != right.size:
        return _with_reply(wording.wrong_count(given, numbers.size, expected, labels), replies)
    wrong = ~_agreeing(numbers, right, tolerance, margin)
    if not replies:
        replies = _replies(numbers, expected, _slips(right), tolerance, margin)
    if not replies and _rounded_too_far(numbers[wrong], right[wrong]):
        replies = {"If you round, keep at least three significant figures or three decimals."}
    allowed = tolerance * np.abs(right) + np.asarray(margin)
    return _with_reply(wording.wrong_values(numbers, expected, wrong, labels, allowed), replies)


def require(
    given: Any,
    expected: Any,
    tolerance: float = 1e-6,
    margin: ArrayLike = 1e-9,
    *,
    what: str | Sequence[str] = "",
    mistakes: Mistakes = (),
) -> None:
    """Unless the two are `close`, raise an AssertionError that explains it to the student.

    `what` names the answer, or each of its numbers. The `mistakes` are worked out only on failure.
    One is named if the answer matches it and no other, and it is well away from the right answer.
    """
    if not close(given, expected, tolerance, margin):
        raise AssertionError(_failure(given, expected, tolerance, margin, _labels(what), mistakes))


def require_estimate(
    given: Any,
    estimate: float,
    se: float,
    *,
    what: str | Sequence[str] = ("the estimate", "its standard error"),
    mistakes: Mistakes = (),
) -> None:
    """An estimate and its standard error, as nearly as two programs' searches agree.

    That is a tenth of the standard error for the first, and 3% for the second.
    """
    require(given, [estimate, se], 0, [0.1 * se, 0.03 * se], what=what, mistakes=mistakes)


def require_share(
    given: Any, expected: float, margin: float, *, what: str = "", mistakes: Mistakes = ()
) -> None:
    """A share of simulated samples, with a `margin` for the simulation error."""
    numbers = wording.numbers_in(given)
    if numbers is not None and numbers.size == 1 and numbers[0] > 1:
        reply = "A share lies between 0 and 1: it is neither a percentage nor a count."
        mistakes = [(reply, lambda: numbers)]
    require(given, expected, margin=margin, what=what, mistakes=mistakes)


def nearest(given: Any, accepted: Sequence[Any]) -> Any:
    """Of several right answers, the one to compare with. The first, if `given` has another form."""
    numbers = wording.numbers_in(given)
    if numbers is None or numbers.size != np.size(accepted[0]):
        return accepted[0]
    return min(accepted, key=lambda each: np.abs(np.ravel(each) - numbers).sum())


@contextmanager
def relying_on(earlier: str) -> Iterator[None]:
    """Surrounds the lines of a test that fit the model which the student chose `earlier`."""
    try:
        yield
    except (NameError, TypeError, ValueError) as error:
        raise AssertionError(
            f"This question is marked with your {earlier}, and no model could be fitted with that. "
            "Answer the earlier question first, with whole numbers in the range that it gives."
        ) from error


def run_on(data_file: str) -> Callable[[Callable[[pd.DataFrame], None]], None]:
    """Run the decorated test at once on fresh data, apart from the student's variables."""

    def run(test: Callable[[pd.DataFrame], None]) -> None:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            test(pd.read_csv(data_file, index_col=0, encoding="utf-8"))

    return run


def defensible_orders(
    y: SeriesLike, X: TableLike, max_p: int, max_q: int, d: int = 0
) -> list[tuple[int, int]]:
    """Each (p, q) close to the best by AICc or by BIC. A doubtful fit does not set the standard."""
    table = select_order(y, X, max_p, max_q, d)
    best = table[~table["doubtful"]].min()
    near = (table["aicc"] <= best["aicc"] + AICC_MARGIN) | (
        table["bic"] <= best["bic"] + BIC_MARGIN
    )
    return [(int(p), int(q)) for p, q in table.loc[near, ["p", "q"]].to_numpy()]


def _supported(scores: Mapping[Name, tuple[float, float]]) -> list[Name]:
    aicc, bic = np.min(list(scores.values()), axis=0)
    return [name for name, (a, b) in scores.items() if a == aicc or b <= bic + BIC_MARGIN]


def supported(fits: Mapping[Name, Fit]) -> list[Name]:
    """The names of the best fit by AICc, and of those within 2 of the best BIC.

    A margin on AICc would let in any model one order too large, so that guessing high would pay.
    """
    return _supported({name: (fit.aicc, fit.bic) for name, fit in fits.items()})


def supported_orders(
    y: SeriesLike, X: TableLike, max_p: int, max_q: int, d: int = 0
) -> list[tuple[int, int]]:
    """Each (p, q) that is `supported`."""
    rows = select_order(y, X, max_p, max_q, d).itertuples()
    return _supported({(row.p, row.q): (row.aicc, row.bic) for row in rows})


def require_among(
    given: Any,
    accepted: Sequence[Any],
    *,
    what: str | Sequence[str] = "",
    mistakes: Mistakes = (),
    hint: str = "",
) -> None:
    """A choice, such as an order or a delay. `what` and `mistakes` are as in `require`.

    Unless it names a mistake, the message says what is too high or too low, and adds the `hint`.
    """
    if any(close(given, each) for each in accepted):
        return
    numbers, labels, accepted = wording.numbers_in(given), _labels(what), list(accepted)
    unusable = wording.unusable(given, wording.together(labels), wording.choices(accepted))
    if unusable or numbers is None:
        raise AssertionError(unusable)
    sentence = wording.wrong_choice(numbers, accepted, labels)
    replies = _replies(numbers, accepted[:1], mistakes, 1e-6, 1e-9)
    if len(replies) == 1:
        raise AssertionError(_with_reply(sentence, replies))
    sentences = [sentence, wording.too_high_or_low(numbers, accepted, labels), hint]
    raise AssertionError(" ".join(filter(None, sentences)))
