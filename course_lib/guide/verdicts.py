"""What can be said of each input: "clear", "unclear" or "not estimated"."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from course_lib.checking.audit.examination import Examination
from course_lib.checking.audit.finding import LEVEL
from course_lib.checking.placebo import Placebo
from course_lib.guide.analysis import Analysis
from course_lib.guide.effects import Estimate, first_effect, total_effect
from course_lib.guide.placebos import placebos
from course_lib.guide.sensitivity import alternatives, otherwise_differenced
from course_lib.guide.studies import square_of

# The model is chosen with the true position in view, which favours it a little. At 0.05, over
# 6% of made-up dates in real series passed.
PLACEBO_LEVEL = 0.04
CLEAR, UNCLEAR, NOT_ESTIMATED = "clear", "unclear", "not estimated"
COLUMNS = ["total", "lower", "upper", "placebo_p", "verdict", "first", "first_verdict"]


class Claim(NamedTuple):
    """An estimate, with the placebo test that it must pass. A trend has no such test.

    `lost_by` names a change of model that overturns it, where it has to survive those too.
    """

    estimate: Estimate = Estimate(np.nan, np.nan)
    placebo: Placebo | None = None
    lost_by: str = ""

    @property
    def passes_placebo(self) -> bool:
        return self.placebo is not None and self.placebo.pvalue <= PLACEBO_LEVEL

    @property
    def verdict(self) -> str:
        if not np.isfinite(self.estimate).all():
            return NOT_ESTIMATED
        if self.estimate.excludes_zero and self.passes_placebo and not self.lost_by:
            return CLEAR
        return UNCLEAR


class Finding(NamedTuple):
    total: Claim = Claim()
    first: Claim = Claim()


def findings(found: Analysis) -> pd.DataFrame:
    """For each input, its lasting effect on the modelled scale, a 95% interval and a verdict.

    The verdict is "clear" only if the interval excludes zero and `placebo_p` is at most 0.04. An
    input with feedback is "not estimated". `first` and `first_verdict` are for the first row in
    which the input acts, so a passing shock is clear there, and unclear in `total`.

    An event's `total` is its step and ramp at the last row. Beside a pulse, or a ramp that the
    guide added, it is clear only if it survives every row of `sensitivity`. A trend has no placebo,
    and fewer than about 30 rows too few, so neither is ever clear. Dummies and `exogenous` inputs
    are always estimated.
    """
    rows = {}
    for name, (total, first) in by_input(found).items():
        value, reach = total.estimate
        pvalue = total.placebo.pvalue if total.placebo else np.nan
        lasting = [value, value - reach, value + reach, pvalue, total.verdict]
        rows[name] = [*lasting, first.estimate.value, first.verdict]
    return pd.DataFrame(rows.values(), list(rows), COLUMNS)


@lru_cache(maxsize=2)
def by_input(found: Analysis) -> dict[str, Finding]:
    refused = driven(found)
    result = {}
    for name in found.study.inputs:
        if name in refused or name in map(square_of, refused):
            result[name] = Finding()
        else:
            test, total = placebos(found).get(name), total_effect(found, found.fit, name)
            first = Claim(first_effect(found, name), test)
            result[name] = Finding(Claim(total, test, _lost_by(found, name)), first)
    return result


def _lost_by(found: Analysis, name: str) -> str:
    """A passing shock, or a slow swing taken for a bend, can carry a step through the placebo test.

    So beside a pulse, or a ramp that the guide added, the lasting effect must also survive every
    row of the sensitivity table.
    """
    event = found.study.event_of(name)
    if event and ("pulse" in event.columns or event.columns.get("ramp") in found.study.added):
        for choice, totals in alternatives(found).items():
            if not totals[name].excludes_zero:
                return choice
    return ""


def driven(found: Analysis) -> list[str]:
    """The inputs that are refused because the response helps to predict them.

    A dummy is not refused, since most are set by the calendar or by nature.
    """
    return [
        name
        for name, pvalue in feedback_pvalues(found).items()
        if pvalue < LEVEL and name not in found.exogenous and not found.study.is_dummy(name)
    ]


@lru_cache(maxsize=2)
def feedback_pvalues(found: Analysis) -> dict[str, float]:
    """For each input that carries news, the evidence that y helps to predict it.

    Differencing weakens that evidence, so a differenced model is also examined without it. Breaks
    are left out, since they may have taken up the very shocks to which the input replied.
    """
    if found.study.breaks:
        found = replace(found, study=found.study.without(found.study.breaks))
    exams = [found.examination]
    with suppress(ValueError):
        if found.plan.d:
            exams.append(Examination(otherwise_differenced(found).fit(found.study), found.season))
    squares = map(square_of, found.study.squares)
    names = set(found.study.X).intersection(exams[0].lags.news).difference(squares)
    return {
        name: min(1.0, *(exam.feedback([name]).pvalue * len(names) * len(exams) for exam in exams))
        for name in found.study.X
        if name in names
    }
