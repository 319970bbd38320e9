"""One paragraph for each input or event: its verdict, its size, its timing and its placebo."""

from collections.abc import Iterator

import numpy as np

from course_lib.checking.screening import left_over
from course_lib.guide.analysis import Analysis, response_of
from course_lib.guide.choices import p_is
from course_lib.guide.counterfactual import counterfactual
from course_lib.guide.effects import Estimate, event_effect, lasting_columns, unsettled_at
from course_lib.guide.plan import Shape
from course_lib.guide.shapes import searchable
from course_lib.guide.studies import Event, square_of
from course_lib.guide.verdicts import (
    CLEAR,
    NOT_ESTIMATED,
    PLACEBO_LEVEL,
    Claim,
    by_input,
    driven,
    feedback_pvalues,
)
from course_lib.guide.wording import Wording, number, periods
from course_lib.results.report import listed

NOT_NONE = "That does not show that there is no effect."


def paragraphs(found: Analysis) -> Iterator[str]:
    study = found.study
    for name in study.inputs:
        event = study.event_of(name)
        if name in map(square_of, study.squares) or event and name != study.given_for(event)[0]:
            continue
        if name in driven(found):
            yield _on_feedback(found, name)
        elif by_input(found)[name].total.verdict == NOT_ESTIMATED:
            yield (
                f"The effect of {name} is not estimated, because these data cannot separate it "
                "from the rest of the model. Try fewer inputs, or a smaller LONGEST_LAG."
            )
        elif event:
            yield " ".join(_on_event(found, event))
        else:
            yield " ".join(_on_input(found, name))


def _on_feedback(found: Analysis, name: str) -> str:
    y = found.study.y.name
    return (
        f"No effect of {name} can be estimated, because there is feedback: surprises in {y} help "
        f"to predict later values of {name} ({p_is(feedback_pvalues(found)[name])}). That biases "
        f"this kind of model; lecture 4 shows one with lags of both series. If {y} cannot affect "
        f"{name}, as it could not affect the weather, list {name} in EXOGENOUS."
    )


def _on_input(found: Analysis, name: str) -> Iterator[str]:
    study, (total, first) = found.study, by_input(found)[name]
    y, words = study.y.name, Wording(study, name, total.estimate.value)
    bend = by_input(found)[square_of(name)].total if name in study.squares else Claim()
    if bend.verdict == CLEAR:
        yield f"There is a clear relation between {name} and {y}, and it is curved."
        yield _on_curve(found, name, total.estimate, bend.estimate)
    elif total.verdict == CLEAR:
        yield f"There is a clear relation between {name} and {y}."
    elif first.verdict == CLEAR:
        yield f"{name} has a clear short-run relation with {y}, but its total effect is unclear."
    else:
        yield f"These data cannot tell whether {name} affects {y}: there is no clear relation."
    size = f"{words.cause} goes with a change in {y} of {words.with_interval(total.estimate)}"
    if found.plan.shape(name) == Shape():
        yield f"{size}."
    elif (lag := unsettled_at(found, name)) is None:
        yield f"{size} in total, if it lasts."
    else:
        yield f"{size} after {lag} periods. It fades too slowly for these data to give a total."
    if name in study.squares and bend.verdict != CLEAR:
        yield _on_doubtful_curve(found, name)
    if words.is_elasticity:
        yield f"The elasticity is {number(total.estimate.value)}."
    if study.kinds[name] == "series":
        yield from _on_timing(found, name, words, first.estimate)
    elif _shares_a_cycle(found, name):
        yield (
            f"That is only what {name} adds to the model's Fourier terms, which already follow "
            "much of its pattern. The plain difference between its rows may be far larger."
        )
    if CLEAR in (total.verdict, first.verdict, bend.verdict):
        yield _on_placebo(total, name)
    else:
        yield _why_unclear(total, name)


def _shares_a_cycle(found: Analysis, name: str) -> bool:
    x, waves = found.study.X[name], found.plan.calendar(found.study.y.index)
    left = left_over((x - x.mean()).to_numpy(), waves.to_numpy(dtype=float))
    return bool(np.nanvar(left) < x.var() / 2)


def _on_timing(found: Analysis, name: str, words: Wording, first: Estimate) -> Iterator[str]:
    shape, longest = found.plan.shape(name), found.longest_lag
    if shape == Shape():
        if longest and name in searchable(found.study, found.plan, longest):
            yield (
                f"That is in the same period. A search as far as lag {longest} found no clear "
                "later effect, but could have missed a small one."
            )
        else:
            yield "That is in the same period. Later effects were not looked for."
        return
    longest = max(longest, shape.lags[-1])
    yield (
        f"The timing was found by searching lags 0 to {longest}, so it is less certain than the "
        f"total: the model has {name} {shape}."
    )
    when = f"after {periods(shape.delay)}" if shape.delay else "in the same period"
    yield f"Its first effect, {when}, is {words.with_interval(first)}."
    if shape.delay:
        yield "A smaller, earlier effect could have been missed."


def _on_curve(found: Analysis, name: str, slope: Estimate, bend: Estimate) -> str:
    study, x = found.study, found.study.X[name]
    turn = x.mean() - slope.value / (2 * bend.value)
    if not x.min() < turn < x.max():
        direction = "upwards" if bend.value > 0 else "downwards"
        return f"It bends {direction}, but does not turn within the data."
    extreme, away = ("lowest", "higher") if bend.value > 0 else ("highest", "lower")
    return (
        f"On that curve, {study.y.name} is {extreme} when {name} stays near "
        f"{number(study.in_units(name, turn))}, and both low and high values of {name} go with "
        f"{away} {study.y.name}."
    )


def _on_doubtful_curve(found: Analysis, name: str) -> str:
    slope, bend = (by_input(found)[each].first for each in (name, square_of(name)))
    if bend.verdict != CLEAR:
        return "The relation is not clearly curved."
    return (
        "These data cannot tell whether the total is curved, but the first effect clearly is. "
        + _on_curve(found, name, slope.estimate, bend.estimate)
    )


def _on_placebo(claim: Claim, subject: str) -> str:
    test = claim.placebo
    if test is None:
        return (
            "A trend has no placebo test, since it looks the same wherever it is moved. Anything "
            "else that changed steadily would give the same slope."
        )
    count, outcome = len(test.scores), "passes" if claim.passes_placebo else "fails"
    tried = {
        "event": f"the same analysis was tried at {count} false dates",
        "calendar": f"{subject} was rearranged into {count} false calendars",
        "series": f"{subject} was shifted to {count} false positions in time",
    }[test.kind]
    whole = "event" if test.is_event else "relation"
    if 1 / (count + 1) > PLACEBO_LEVEL:
        return (
            f"The series is too short for any effect to pass the placebo test: {tried}, and it "
            f"takes at least {round(1 / PLACEBO_LEVEL) - 1}."
        )
    needed = "" if claim.passes_placebo else f", where {PLACEBO_LEVEL} or less is needed"
    return (
        f"The {whole} {outcome} the placebo test: {tried}, and {test.beaten or 'none'} of them "
        f"fitted as well as the true one ({p_is(test.pvalue)}{needed})."
    )


def _why_unclear(claim: Claim, subject: str) -> str:
    if claim.estimate.excludes_zero and claim.passes_placebo:
        return f"The estimate depends too much on the choice of model. {NOT_NONE}"
    if claim.estimate.excludes_zero:
        lead = "The interval excludes zero, but that is not enough."
        return f"{lead} {_on_placebo(claim, subject)} {NOT_NONE}"
    return f"The interval includes zero. {NOT_NONE}"


def _why_not_lasting(claim: Claim) -> str:
    why = "that interval includes zero"
    if claim.estimate.excludes_zero:
        why = f"the interval includes zero in a model {claim.lost_by}"
    return f"These data cannot tell whether any of the change lasts, since {why}."


def _on_event(found: Analysis, event: Event) -> Iterator[str]:
    study, fit, words = found.study, found.fit, Wording(found.study)
    given, y, when = study.given_for(event), study.y.name, study.when(event.row)
    findings = [by_input(found)[name] for name in given]
    lasts = any(each.total.verdict == CLEAR for each in findings)
    is_clear = lasts or findings[0].first.verdict == CLEAR
    subject = f"the event at {when}"
    if given != [f"event at {when}"]:
        subject += f" ({listed(given)})"
    if is_clear:
        yield f"There is a clear change in {y} with {subject}."
    else:
        yield f"These data cannot tell whether {subject} changed {y}: there is no clear change."

    columns = list(event.columns.values())
    at_once = event_effect(found, fit, columns, event.row)
    at_end = event_effect(found, fit, lasting_columns(event), -1)
    if len(columns) == 1:
        yield f"As a lasting step, it is {words.with_interval(at_end)}."
        yield "No fading or change of slope was found, though a small one could have been missed."
    else:
        yield f"At first the change is {words.with_interval(at_once)}."
        yield from _on_course(found, event, at_once, at_end)
        if is_clear and not lasts:
            yield _why_not_lasting(findings[0].total)
    if not is_clear:
        estimate = at_end if at_end.excludes_zero else at_once
        yield _why_unclear(Claim(estimate, findings[0].first.placebo), subject)
        return
    yield _on_placebo(findings[0].first, subject)
    total = counterfactual(found, given[0]).iloc[-1]
    low, middle, high = (
        number(total[name], signed=True)
        for name in ("cumulative_lower", "cumulative", "cumulative_upper")
    )
    yield (
        f"Added up over the {periods(study.y.iloc[event.row :].count())} observed since, the "
        f"cumulative effect is {middle} (95% interval {low} to {high})."
    )


def _on_course(found: Analysis, event: Event, at_once: Estimate, at_end: Estimate) -> Iterator[str]:
    """How the effect goes on after its first row."""
    study, fit, words = found.study, found.fit, Wording(found.study)
    if pulse := event.columns.get("pulse"):
        passing = event_effect(found, fit, [pulse], event.row)
        rate = -response_of(fit, pulse).denominator[1:].sum()
        if not passing.excludes_zero:
            yield "No part of that clearly passes."
        elif not 0 < rate < 1:
            yield f"A part of that, {words.amount(passing.value)}, lasts for one period only."
        else:
            rows = int(np.ceil(np.log(0.1) / np.log(rate)))
            grows = abs(at_end.value) > abs(at_once.value) and "ramp" not in event.columns
            course = "builds up, and nine tenths of the rest has come"
            if not grows:
                course = "fades, and nine tenths of the passing shock has gone"
            yield f"It then {course} after {periods(rows)}."
    if ramp := event.columns.get("ramp"):
        slope = event_effect(found, fit, [ramp], study.onsets[ramp].row)
        if slope.excludes_zero:
            yield f"The trend bends: its slope changes by {words.with_interval(slope)} a period."
        else:
            yield f"The change of slope, {words.with_interval(slope)} a period, is not clear."
        yield f"By {study.when(-1)} the change is {words.with_interval(at_end)}."
    else:
        yield f"The estimate of its lasting part is {words.with_interval(at_end)}."
    if "ramp" in event.columns or found.plan.drift:
        yield "That takes the earlier trend to have continued, which nothing guarantees."
