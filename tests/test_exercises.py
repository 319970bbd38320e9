import numpy as np
import pytest

import course_lib as cl
from course_lib.exercises import EXERCISES, check


@pytest.mark.parametrize("number", EXERCISES)
def test_each_usual_mistake_gets_its_own_reply(number):
    exercise = getattr(EXERCISES[number], "mend", EXERCISES[number])
    for form in filter(None, [exercise, exercise.formula]):
        assert form.mistakes
        replies = [(f"✗ {text}", function) for text, function in form.mistakes]
        replies += [(f"✓ Correct. {text}", function) for text, function in form.also]
        for reply, function in replies:
            answer = function if form.inputs else form.values_of(function)[0]
            assert exercise.reply(answer) == reply
        assert not form.inputs or len(form.inputs()) > 1


def by_the_lectures_own_function(x, y, phi, lag):
    x, y = (z - phi * z.shift(1) for z in (x, y))
    x, y = (x - x.mean()) / x.std(ddof=0), (y - y.mean()) / y.std(ddof=0)
    return (x.shift(lag) * y).sum() / len(y)


def at_lag_two(x, y, phi, lag):
    return cl.ccf(cl.ar_filter(x, phi), cl.ar_filter(y, phi))[-2]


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
        ("1.2", lambda z, phi: np.r_[0.51**0.5 * z[0], z[1:] - 0.7 * z[:-1]], "1 of the 2 inputs"),
        ("4.2", at_lag_two, "1 of the 3 inputs"),
        ("4.2", by_the_lectures_own_function, "Correct"),
        ("0.4", [2, -0.463], "Correct"),
        ("0.4", [2, -0.44], "Correct"),
        ("0.4", [2, -0.4], "Not yet"),
        ("1.1", 50.47, "exact sum"),
        ("1.1", lambda n, phi: 50, "1 of the 3 inputs"),
        ("4.3", -100.3, "printed equation"),
        ("6.4", [-29, 3], "Correct"),
        ("6.4", [-27, 3], "value(s) 1"),
        ("0.5", [..., ...], "not answered"),
        ("0.5", ["(C)", ...], "Now mend it"),
        ("0.5", "a", "right plot"),
        ("0.5", ["c", 0.98], "but not the number. Difference"),
        ("0.5", [0.31, "c"], "letter first"),
        ("0.5", ["c", 0.31], "Correct"),
        ("1.2", 3.0, "the function itself"),
        ("1.2", lambda z, phi: 1 / 0, "ZeroDivisionError"),
        ("1.2", lambda z, phi: z * np.nan, "contains NaN"),
    ],
)
def test_any_answer_gets_a_sentence_and_never_raises(number, answer, reply, capsys):
    check(number, answer)
    assert reply in capsys.readouterr().out
