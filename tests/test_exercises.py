import numpy as np
import pytest

from course_lib.exercises import EXERCISES, check


@pytest.mark.parametrize("number", EXERCISES)
def test_each_usual_mistake_gets_its_own_reply(number):
    exercise = EXERCISES[number]
    assert exercise.mistakes
    for reply, mistake in exercise.mistakes:
        assert exercise.reply(mistake if exercise.inputs else mistake()) == f"✗ {reply}"


@pytest.mark.parametrize(
    ("number", "answer", "reply"),
    [
        ("1.1", ..., "not answered"),
        ("2.1", [40, None], "not answered"),
        ("1.2", lambda z, phi: ..., "not answered"),
        ("1.1", np.float32(50.1), "Correct"),
        ("1.1", 51, "Not yet"),
        ("1.1", "fifty", "made of numbers"),
        ("2.1", 40, "Expected 2"),
        ("2.1", [40, 9], "value(s) 2"),
        ("1.2", 3.0, "the function itself"),
        ("1.2", lambda z, phi: 1 / 0, "ZeroDivisionError"),
        ("1.2", lambda z, phi: z * np.nan, "contains NaN"),
    ],
)
def test_any_answer_gets_a_sentence_and_never_raises(number, answer, reply, capsys):
    check(number, answer)
    assert reply in capsys.readouterr().out
