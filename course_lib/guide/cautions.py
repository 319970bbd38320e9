"""Everything that a reader of the report should be warned of."""

from collections.abc import Iterator

from course_lib.checking.audit.display import NEAR_MISS
from course_lib.checking.audit.finding import LEVEL
from course_lib.guide.analysis import Analysis
from course_lib.guide.bounds import caution_on_bounds
from course_lib.guide.choices import engle_granger, p_is
from course_lib.guide.effects import Estimate
from course_lib.guide.mending import curved_inputs
from course_lib.guide.sensitivity import alternatives
from course_lib.guide.verdicts import CLEAR, NOT_ESTIMATED, by_input, driven, feedback_pvalues
from course_lib.guide.wording import Wording, number
from course_lib.results.report import listed

IMMATERIAL = 0.1
MOST_DATES_LISTED = 5


def all_of(found: Analysis) -> Iterator[str]:
    warnings = [*from_feedback(found), *from_audit(found), *from_the_data(found)]
    if not warnings:
        yield "The audit flags nothing, which does not prove that the model is right."
    yield from warnings
    yield from from_other_choices(found)
    yield from found.study.remarks
    if any(each.total.verdict != NOT_ESTIMATED for each in by_input(found).values()):
        yield (
            "These are associations. Something left out may drive both sides, or have happened at "
            "the same time, and the intervals take the chosen model as given."
        )


def from_feedback(found: Analysis) -> Iterator[str]:
    y, refused = found.study.y.name, driven(found)
    if refused and len(found.study.inputs) > len(refused):
        yield "The feedback can bias the other inputs' effects, and the forecast, too."
    for name, pvalue in feedback_pvalues(found).items():
        seen = f"The model's errors help to predict later values of {name} ({p_is(pvalue)})."
        if name in found.exogenous:
            if pvalue < LEVEL:
                yield (
                    f"{seen} You say that {name} is exogenous, so this is not feedback. It is a "
                    "sign that the model is wrong, such as by a missing variable, lag or curve."
                )
        elif pvalue < LEVEL and name not in refused:
            yield (
                f"{seen} If {name} is set by the calendar or by nature, the model misses what "
                "happens just before it. If someone chooses it, its estimate may be biased."
            )
        elif LEVEL <= pvalue < NEAR_MISS and not found.study.is_dummy(name):
            yield f"There is a hint of feedback from {y} to {name} ({p_is(pvalue)})."


def from_audit(found: Analysis) -> Iterator[str]:
    exam, study, p = found.examination, found.study, found.audit["pvalue"]
    y = study.y.name
    may_log = y not in study.logs and study.y.min() > 0
    if found.flagged("unit root"):
        yield (
            f"The errors may have a unit root ({p_is(p['unit root'])}), so a relation found in "
            "levels may be spurious. Compare the result with one more difference."
        )
    if found.flagged("drift"):
        yield "The errors rise or fall steadily. An input that trends may be taking the credit."
    if found.flagged("omitted lags"):
        name, lag = exam.rivals["omitted lags"].where
        yield f"The model still misses part of the effect of {name}, most of all at lag {lag}."
    if found.flagged("autocorrelation"):
        yield (
            f"Some autocorrelation is left, most at lag {exam.autocorrelation().where}. The "
            "intervals above use Newey–West where that is wider, and may still be too narrow."
        )
    if found.flagged("changing variance"):
        where = exam.changing_variance().where
        text = (
            f"There is changing variance (heteroskedasticity): the errors' size changes {where}. "
            "The intervals for effects use Newey–West where that is wider; forecast intervals do "
            "not allow for it."
        )
        if may_log and "level" in where:
            text += f" Try {y} in LOGS."
        yield text
    if study.breaks:
        yield (
            f"The audit found a break, so the model has a {listed(study.breaks)}. The date was "
            "found by searching, and the intervals take it as known. Find out what happened then."
        )
    if found.flagged("break"):
        yield _on_break(found)
    if found.flagged("curve") and exam.rivals["curve"].kind != "input":
        text = "The trend is curved, or the inputs' effects do not simply add up."
        yield f"{text} Try {y} in LOGS." if may_log else text
    if p["outliers"] < LEVEL and (rows := list(exam.rivals["outliers"].where)):
        dates = [study.when(row) for row in sorted(rows[:MOST_DATES_LISTED])]
        if len(rows) > MOST_DATES_LISTED:
            dates.append(f"{len(rows) - MOST_DATES_LISTED} more")
        seen = "There are outliers" if found.flagged("outliers") else "There are heavy tails"
        yield f"{seen}, at {listed(dates)}. Check those rows in the file."
    if found.flagged("short sample"):
        yield (
            f"This is a short sample, of {found.fit.nobs} usable rows. The intervals have been "
            "widened for that, but the checks can miss a great deal."
        )
    # A slow response is reported with its finding.
    yield from (doubt for doubt in found.fit.doubts if not doubt.startswith("ω"))


def _on_break(found: Analysis) -> str:
    study, change = found.study, found.examination.rivals["break"]
    if change.kind == "slope":
        name, row = change.where
        return (
            f"The effect of {name} changes at about {study.when(row)}, so its estimate is an "
            "average. Analyse the rows before and after that date separately."
        )
    what = "trend bends" if change.kind == "bend" else "level shifts"
    text = (
        f"The {what} at about {listed([study.when(row) for row in change.where])}, and the model "
        "does not allow for that. If you know what happened then, add the date to EVENTS."
    )
    if study.events:
        text += " A break near your own event may mean that its effect began at another date."
    return text


def from_the_data(found: Analysis) -> Iterator[str]:
    study = found.study
    if study.random_inputs and found.longest_lag < 4:
        yield (
            f"Lags beyond {found.longest_lag} were not looked for, so a slower effect would be "
            "missed."
        )
    if study.season > 1 and not study.cycles:
        yield "The data do not cover two seasons, so a season could be mistaken for an effect."
    if caution := caution_on_bounds(found):
        yield caution
    for name, pvalue in curved_inputs(found).items():
        yield (
            f"The relation with {name} is curved ({p_is(pvalue)}), so one slope is only an average "
            "and may hide effects of both signs. Try it in SQUARES."
        )


def from_other_choices(found: Analysis) -> Iterator[str]:
    """Say so if a reasonable change of model would change a clear finding."""
    study = found.study
    totals = {
        x: each.total.estimate for x, each in by_input(found).items() if each.total.verdict == CLEAR
    }
    if not totals:
        return
    for name, chosen in totals.items():
        amount, differing = Wording(study, name, chosen.value).amount, []
        for choice, other in alternatives(found).items():
            if _disagrees(chosen, other[name], noisy="free" in choice):
                doubt = "" if other[name].excludes_zero else " (not clearly different from zero)"
                differing.append(f"{amount(other[name].value)} {choice}{doubt}")
        if differing:
            yield (
                f"The result for {name} depends on the model. Its total effect is "
                f"{amount(chosen.value)} as chosen, but {'; '.join(differing)}."
            )
    random = [name for name in totals if name in study.random_inputs]
    if found.plan.d == 1 and random:
        # Without a trend, any two series that grow steadily would seem to be cointegrated.
        levels, p = engle_granger(study, found.plan, trend=True)
        slopes = {name: levels.params[name] for name in random}
        apart = [x for x in random if abs(slopes[x] - totals[x].value) > totals[x].reach]
        if p < 0.05 and apart:
            yield (
                f"The levels may be cointegrated ({p_is(p)}), with a long-run coefficient of "
                f"{listed([f'{number(slopes[name])} for {name}' for name in apart])}. A model of "
                "the changes can miss so slow an adjustment: see error correction in lecture 3b."
            )


def _disagrees(chosen: Estimate, other: Estimate, noisy: bool) -> bool:
    """A model with many more coefficients has wide intervals, so only a clear gap counts there."""
    gap = abs(other.value - chosen.value)
    if gap < IMMATERIAL * abs(chosen.value):
        return False
    if noisy:
        return gap > max(other.reach, chosen.reach)
    return (
        gap > chosen.reach or other.excludes_zero != chosen.excludes_zero and gap > chosen.reach / 4
    )
