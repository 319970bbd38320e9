"""The findings in the data's own terms, with every caution that remains."""

from collections.abc import Iterator

from course_lib.data.inputs import TableLike
from course_lib.guide import cautions, code
from course_lib.guide.analysis import Analysis
from course_lib.guide.bounds import bounds_of
from course_lib.guide.contest import ALONE, MODEL, NAIVE, SEASONAL, contest
from course_lib.guide.document import Code, Document, Section
from course_lib.guide.forecasting import forecast
from course_lib.guide.paragraphs import paragraphs
from course_lib.guide.studies import time_label
from course_lib.guide.wording import digits_for, number, periods
from course_lib.results.report import listed

EXAMPLE = "This report is on the course's bundled example, and not on a file of yours."


def report(found: Analysis, horizon: int | None = None, future: TableLike = None) -> Document:
    """The factual part of a write-up: findings, model, forecast, cautions, and code that refits it.

    The result is a string, which a notebook shows as formatted text. `horizon` and `future` are
    those of `forecast`.
    """
    findings = list(paragraphs(found)) or [
        "There are no inputs, so there are no effects to report."
    ]
    sections = [
        Section("Findings", findings),
        Section("Model", [_on_model(found)]),
        Section(
            "Forecast",
            [" ".join(_on_forecast(found, horizon, future)), *_on_contest(found, horizon)],
        ),
        Section("Cautions", list(cautions.all_of(found)), is_list=True),
        Section("The same model in code", list(_on_code(found))),
    ]
    if found.study.is_example:
        sections.insert(0, Section("Example", [EXAMPLE]))
    return Document.of(sections)


def _on_model(found: Analysis) -> str:
    study = found.study
    inputs = listed([study.name_of(name) for name in study.X] or ["its own past"])
    return (
        f"The model explains {study.name_of(study.y.name)}, on {found.fit.nobs} rows from "
        f"{study.when(0)} to {study.when(-1)}, by {inputs}. It has {found.plan}."
    )


def _on_forecast(found: Analysis, horizon: int | None, future: TableLike) -> Iterator[str]:
    study, ahead = found.study, forecast(found, horizon, future)
    last = ahead.iloc[-1]
    digits = digits_for(last["mean"], last["upper"] - last["mean"])
    mean, lower, upper = (number(last[name], digits=digits) for name in ("mean", "lower", "upper"))
    yield (
        f"The forecast of {study.y.name} for {time_label(ahead.index, -1)}, {periods(len(ahead))} "
        f"ahead, is {mean} (95% prediction interval {lower} to {upper})."
    )
    if study.y.name in study.logs:
        yield "It is a median, since the model is in logs."
    else:
        for bound in bounds_of(study):
            if (ahead[["lower", "upper"]] == bound).any(axis=None):
                yield f"Intervals are cut off at {bound:g}, which {study.y.name} has never passed."
    if ahead.attrs["scenario"]:
        yield ahead.attrs["scenario"]
        yield "The interval does not allow for that scenario being wrong."
    if found.plan.has_drift:
        yield "The model's own trend is extended too, which nothing guarantees."


def _on_contest(found: Analysis, horizon: int | None) -> list[str]:
    table = contest(found, horizon)
    naive = table.loc[table.index.isin([NAIVE, SEASONAL])].min()
    if MODEL not in table.index or not (naive > 0).all():
        return ["The last rows could not be used to test forecasts, so they are untested."]
    ratios = table.loc[MODEL] / naive
    told = ", using the inputs' true values" if found.study.X.size else ""
    sentences = [
        f"Forecasts were tested on the {table.columns.name}{told}. One step ahead, the model's "
        f"root mean square error was {ratios.iloc[0]:.0%} of the best naive forecast's. Over "
        f"{table.columns[1]} it was {ratios.iloc[1]:.0%}."
    ]
    if (ratios >= 1).any():
        sentences.append("Where that is 100% or more, the naive forecast did at least as well.")
    if ALONE in table.index and (table.loc[MODEL] >= table.loc[ALONE]).all():
        sentences.append("A model without the inputs did at least as well.")
    return [" ".join(sentences)]


def _on_code(found: Analysis) -> Iterator[str]:
    yield "These lines fit the same model to your table, which they call data."
    yield Code(code.with_course_lib(found))
    if lines := code.with_statsmodels(found):
        yield "With the same y and X, in statsmodels:"
        yield Code(lines)
    else:
        yield "statsmodels has no estimator for an effect that fades. Lecture 5 builds one."
