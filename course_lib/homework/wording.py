"""The sentences that tell a student how an answer differs from the right one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from course_lib.data.inputs import Array
from course_lib.results.report import listed

MOST_SHOWN = 6  # a longer list of numbers is not read


def _parts(answer: Any) -> Sequence[Any]:
    return answer if isinstance(answer, list | tuple) else [answer]


def numbers_in(answer: Any) -> Array | None:
    """Its numbers in one row, whatever holds them. None if it holds anything else."""
    try:
        return np.concatenate([np.asarray(part, dtype=float).ravel() for part in _parts(answer)])
    except (TypeError, ValueError):
        return None


def _about(labels: Sequence[str]) -> str:
    """The start of a sentence, up to "you"."""
    return f"For {listed(labels)}, you" if labels else "You"


def _number(value: float, figures: int = 4) -> str:
    return f"{float(f'{value:.{figures}g}') + 0.0:.12g}"  # adding zero turns −0 into 0


def _figures(given: Array, right: Array) -> int:
    """Enough significant figures to show that the two differ."""
    for figures in range(4, 12):
        if [_number(each, figures) for each in given] != [_number(each, figures) for each in right]:
            return figures
    return 12


def _shown(numbers: Array, figures: int = 4, yes_or_no: bool = False) -> str:
    if yes_or_no and np.isin(numbers, [0, 1]).all():
        return listed([str(bool(each)) for each in numbers])
    return listed([_number(each, figures) for each in numbers])


def _count(size: int, shape: tuple[int, ...] = ()) -> str:
    if len(shape) == 2:
        return f"an array of {shape[0]} × {shape[1]} numbers"
    return "one number" if size == 1 else f"{size} numbers"


def wanted(expected: Any) -> str:
    right = np.ravel(expected)
    if right.size > MOST_SHOWN or np.ndim(expected) == 2:
        return _count(right.size, np.shape(expected))
    return _shown(right.astype(float), yes_or_no=right.dtype == bool)


def unusable(given: Any, labels: Sequence[str], right: str) -> str:
    """What to say if the answer is blank, or is not made of finite numbers. Otherwise empty."""
    parts, numbers = _parts(given), numbers_in(given)
    for position, part in enumerate(parts):
        about = _about([labels[position]] if len(labels) == len(parts) > 1 else labels)
        if part is Ellipsis:
            return f"{about} left `...` where the answer should be. Replace it with your code."
        if part is None:
            return (
                f"{about} gave None, which is what a function gives if it does not return anything."
                " Check that yours ends with `return` and the result: printing it is not enough."
            )
        if callable(part):
            return f"{about} gave a function or a method. Call it, with brackets, to get its value."
    if numbers is None:
        odd = [part for part in parts if numbers_in(part) is None]
        kind = f"a value of type {type(odd[0]).__name__}" if odd else "no numbers"
        return f"{_about(labels)} gave {kind}, but the right answer is {right}."
    if np.isnan(numbers).any():
        return (
            f"{_about(labels)} gave NaN (not a number), but the right answer is {right}. Look for "
            "a row that a lag left empty, or for the root or log of a negative number."
        )
    if np.isinf(numbers).any():
        return (
            f"{_about(labels)} gave infinity, but the right answer is {right}. Look for a "
            "division by zero, or for the log of zero."
        )
    return ""


def wrong_count(given: Any, size: int, expected: Any, labels: Sequence[str]) -> str:
    mine = _count(size, getattr(given, "shape", ()))
    right = _count(np.size(expected), np.shape(expected))
    if np.ndim(expected) < 2 and np.size(expected) <= MOST_SHOWN:
        right += f", {wanted(expected)}"
    return f"{_about(labels)} gave {mine}, but the right answer is {right}."


def wrong_values(
    given: Array, expected: Any, wrong: np.ndarray, labels: Sequence[str], allowed: Array
) -> str:
    """`wrong` marks the numbers that are further than `allowed` from the expected ones."""
    right, yes_or_no = np.ravel(expected).astype(float), np.asarray(expected).dtype == bool
    figures, opening = _figures(given[wrong], right[wrong]), ""
    if len(labels) == right.size > 1:
        good = [label for label, bad in zip(labels, wrong, strict=True) if not bad]
        if good:
            opening = f"You have {listed(good)} right. "
        labels = [label for label, bad in zip(labels, wrong, strict=True) if bad]
        given, right, allowed = given[wrong], right[wrong], allowed[wrong]
    elif right.size > MOST_SHOWN or (np.ndim(expected) == 2 and right.size > 1):
        first = int(np.argmax(wrong))
        index = ", ".join(map(str, np.unravel_index(first, np.shape(expected))))
        which = "It" if wrong.sum() == 1 else "The first"
        return (
            f"{_about(labels)} have {wrong.sum()} of the {right.size} numbers wrong. {which} is "
            f"at index [{index}], where you gave {_number(given[first], figures)}, but the right "
            f"answer is {_number(right[first], figures)}."
        )
    mine, theirs = (_shown(each, figures, yes_or_no) for each in (given, right))
    if right.size > 1:
        return f"{opening}{_about(labels)} gave {mine}, but the right answers are {theirs}."
    # An allowance that is there only for the computer's rounding is not worth a mention.
    if allowed[0] >= 0.001 * abs(right[0]) > 0:
        theirs += f", to within {_number(allowed[0], 2)}"
    return f"{opening}{_about(labels)} gave {mine}, but the right answer is {theirs}."


def _bracketed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"({', '.join(items)})"


def _choice(choice: Any) -> str:
    return _bracketed([_number(each, 6) for each in np.ravel(choice)])


def choices(accepted: Sequence[Any]) -> str:
    return listed([_choice(each) for each in accepted], "or")


def together(labels: Sequence[str]) -> list[str]:
    """The labels of a choice's parts as one label, such as "(p, d, q)"."""
    return [_bracketed(labels)] if labels else []


def wrong_choice(given: Array, accepted: Sequence[Any], labels: Sequence[str]) -> str:
    about = _about(together(labels))
    mine = _choice(given) if 0 < given.size <= MOST_SHOWN else _count(given.size)
    return f"{about} gave {mine}, but the right answer is {choices(accepted)}."


def too_high_or_low(given: Array, accepted: Sequence[Any], labels: Sequence[str]) -> str:
    """Names only the parts of a choice that lie outside the range of all the accepted ones."""
    if not accepted or any(np.size(each) != given.size for each in accepted):
        return ""
    table = np.reshape(accepted, (len(accepted), given.size))
    remarks = []
    for position, value in enumerate(given):
        if given.size == 1:
            name = "answer"
        elif len(labels) == given.size:
            name = labels[position]
        else:
            name = f"number in place {position + 1}"
        if value > table[:, position].max():
            remarks.append(f"{name} is too high")
        elif value < table[:, position].min():
            remarks.append(f"{name} is too low")
    return f"Your {', and your '.join(remarks)}." if remarks else ""
