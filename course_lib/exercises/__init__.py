"""Self-checks for the lectures' exercises."""

from typing import Any

from course_lib.exercises import (
    dynamics,
    estimation,
    forecasting,
    foundations,
    judgement,
    replication,
    trends,
)
from course_lib.exercises.judge import Exercise, Judgement

EXERCISES: dict[str, Exercise | Judgement] = {
    number: exercise
    for part in (foundations, estimation, trends, dynamics, forecasting, judgement, replication)
    for number, exercise in part.EXERCISES.items()
}


def check(number: str, answer: Any) -> None:
    """Print whether an answer is right and, if it is a usual mistake, which. Never stops a run.

    >>> check("1.1", 50)
    Exercise 1.1: ✓ Correct.
    """
    if number not in EXERCISES:
        raise ValueError(f'There is no exercise {number!r}. Give its number in quotes, like "1.2".')
    print(f"Exercise {number}: {EXERCISES[number].reply(answer)}")
