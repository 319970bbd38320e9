import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import course_lib as cl
from course_lib.homework import checks


@pytest.mark.parametrize(
    ("given", "expected", "agree"),
    [
        (0.3333, 1 / 3, True),
        (0.333, 1 / 3, True),
        (0.33, 1 / 3, False),
        (0.3334, 1 / 3, False),
        (1230, 1234.5, True),
        (1200, 1234.5, False),
        (pd.Series([0.012, 667]), [0.01234, 2000 / 3], True),
        ([np.array([2]), 1], (2, 1), True),
        (2, [2, 2], False),
        (np.nan, 1, False),
        (None, 0, False),
        (..., 0, False),
    ],
)
def test_sensible_rounding_is_accepted_and_nothing_else(given, expected, agree):
    assert checks.close(given, expected) == agree


@pytest.mark.filterwarnings("ignore:::statsmodels")
def test_an_estimate_from_statsmodels_is_accepted_but_not_one_by_ols():
    us = cl.load("us_change")
    y, x = us["Unemployment"], us["Production"]
    ours, plain = cl.arima_errors(y, x, (1, 0, 1)), cl.ols(y, x)
    theirs = sm.tsa.ARIMA(y.to_numpy(), x.to_numpy(), (1, 0, 1)).fit(cov_type="approx")
    expected = ours.params["Production"], ours.bse["Production"]
    checks.require_estimate([theirs.params[1], theirs.bse[1]], *expected)
    with pytest.raises(AssertionError, match="For .*its standard error, you gave"):
        checks.require_estimate([plain.params["Production"], plain.bse["Production"]], *expected)


def said(check, *arguments, **options):
    with pytest.raises(AssertionError) as failure:
        check(*arguments, **options)
    return str(failure.value)


@pytest.mark.parametrize(
    ("given", "expected", "message"),
    [
        (2, 3.5, "You gave 2, but the right answer is 3.5."),
        ([1, 5], [1, 2], "You gave 1 and 5, but the right answers are 1 and 2."),
        (1.23458, 1.23456, "You gave 1.23458, but the right answer is 1.23456."),
        (True, False, "You gave True, but the right answer is False."),
        (None, 1, "does not return anything"),
        (..., 1, "You left `...` where the answer should be."),
        ([1, ...], [1, 2], "You left `...`"),
        (np.mean, 1, "Call it"),
        ("two", 2, "You gave a value of type str, but the right answer is 2."),
        ({"a": 2}, 2, "of type dict"),
        ([], 2, "You gave no numbers"),
        (np.array([]), 2, "You gave 0 numbers"),
        (np.nan, 2, "You gave NaN (not a number), but the right answer is 2."),
        (-np.inf, 2, "You gave infinity"),
        ([1, 2], 1, "You gave 2 numbers, but the right answer is one number, 1."),
        (1, [1, 2], "You gave one number, but the right answer is 2 numbers, 1 and 2."),
        (np.ones(3), np.eye(3), "3 numbers, but the right answer is an array of 3 × 3 numbers."),
        (np.ones((2, 2)), np.eye(2), "2 of the 4 numbers wrong. The first is at index [0, 1]"),
        ([2, 1], [1, 2], "the right numbers, in the opposite order"),
        (-2, 2, "the sign is wrong"),
        (0.33, 1 / 3, "at least three significant figures"),
    ],
)
def test_a_failure_is_worded_without_any_help_from_the_test(given, expected, message):
    assert message in said(checks.require, given, expected)


def test_a_label_for_each_number_says_which_is_wrong():
    assert said(checks.require, [2, 0.5], [2, 0.25], 0.04, what=["slope", "se"]) == (
        "You have slope right. For se, you gave 0.5, but the right answer is 0.25, to within 0.01."
    )


def test_mistakes_are_worked_out_only_on_failure_and_may_raise():
    tried = []
    mistakes = [("Never.", lambda: tried.append(1) or 1 / 0), ("A variance.", lambda: 9)]
    checks.require(3, 3, mistakes=mistakes)
    checks.require_among(3, [3], mistakes=mistakes)
    assert not tried
    assert said(checks.require, 9, 3, what="se", mistakes=mistakes) == (
        "For se, you gave 9, but the right answer is 3. A variance."
    )


@pytest.mark.parametrize(
    ("given", "mistakes"),
    [
        (5, [("Other.", lambda: 9)]),
        (-3, [("One.", lambda: -3), ("Another.", lambda: -3.05)]),
        (3.12, [("Too near to tell.", lambda: 3.15)]),
    ],
)
def test_a_mistake_is_not_named_unless_the_value_shows_it(given, mistakes):
    assert said(checks.require, given, 3, margin=0.1, mistakes=mistakes).endswith("within 0.1.")


@pytest.mark.parametrize(
    ("given", "accepted", "what", "message"),
    [
        (1, [2], "p", "For p, you gave 1, but the right answer is 2. Your answer is too low."),
        (4, [2, 3], "p", "the right answer is 2 or 3. Your answer is too high."),
        ([1, 0], [(2, 0)], "", "You gave (1, 0), but the right answer is (2, 0)."),
        ((2, 0, 0), [(1, 0, 2)], ["p", "d", "q"], "Your p is too high, and your q is too low."),
        (1, [(1, 0)], ["s", "r"], "For (s, r), you gave 1, but the right answer is (1, 0)."),
        ((1, ...), [(1, 0)], ["s", "r"], "For (s, r), you left `...`"),
        (np.ones(200), [2], "p", "For p, you gave 200 numbers, but the right answer is 2."),
        ([..., 0], [(2, 0)], "", "You left `...`"),
    ],
)
def test_a_wrong_choice_is_called_too_high_or_too_low(given, accepted, what, message):
    assert message in said(checks.require_among, given, accepted, what=what)


def test_a_choice_between_two_accepted_ones_is_neither_high_nor_low():
    assert said(checks.require_among, 2, [1, 3], hint="Read the PACF.") == (
        "You gave 2, but the right answer is 1 or 3. Read the PACF."
    )


def test_the_nearest_right_answer_is_the_one_compared():
    assert checks.nearest([2.1, 1], [[1, 1], [2, 1]]) == [2, 1]
    assert checks.nearest(..., [1, 2]) == checks.nearest([2, 2], [1, 2]) == 1
