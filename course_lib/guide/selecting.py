"""From a user's table to a `Study`: pick the columns, check them and transform them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from course_lib.checking.patterns import Onset
from course_lib.checking.screening import explains
from course_lib.data.bundled import load
from course_lib.data.inputs import prepare, whole_number
from course_lib.data.time_grid import label, season_of
from course_lib.guide.dates import row_of
from course_lib.guide.studies import Category, Study, onset_recipe, square_of

FEWEST_ROWS, ROWS_PER_INPUT = 20, 5
MOST_LEVELS = 24  # the hours of a day
Names = str | Iterable[str] | None


def study(
    data: pd.DataFrame,
    response: str | None = None,
    regressors: Names = None,
    logs: Names = None,
    squares: Names = None,
    period: int | None = None,
    events: Any = None,
) -> Study:
    """Pick the response (by default the first numeric column) and the inputs (all the others).

    A text column that is named as an input becomes dummies. `logs` names the columns to take in
    logs, and `squares` the inputs that also enter as their squared distance from the mean; None
    leaves that to the audit. `period` is the rows in a season, if the index does not show it.
    `events` is the date of an intervention, such as "2001-09", or a list of them. Data on which
    no analysis could be defended raise a ValueError that says why.

    It needs 20 complete rows, and 5 for each input.
    """
    if not isinstance(data, pd.DataFrame):
        raise ValueError(f"The data must be a DataFrame, not a {type(data).__name__}.")
    sources = {str(key): f"data[{key!r}]" for key in data}
    if len(sources) < data.shape[1]:
        raise ValueError("Two columns have the same name. Rename one of them.")
    data, logged = data.rename(columns=str), names_in(logs)
    response, inputs = _chosen(data, response, regressors, [*logged, *names_in(squares)])
    used, recipes, categories = _as_numbers(data[[response, *inputs]], sources)
    for name in used.columns.intersection(logged):
        if (used[name] <= 0).any():
            when = label(used.index[(used[name] <= 0).argmax()])
            raise ValueError(f"{name!r} is not positive at {when}, so it has no log.")
        used[name], recipes[name] = np.log(used[name]), f"np.log({recipes[name]})"

    complete, remarks, rows = np.flatnonzero(used.notna().all(axis=1)), list[str](), ""
    _require_rows(used, len(complete))
    first, end = complete[0], complete[-1] + 1
    if end - first < len(used):
        remarks.append(f"{len(used) - end + first} incomplete row(s) at the ends are left out.")
        used, rows = used.iloc[first:end], f"data.iloc[{first}:{end}]"
    if not np.ptp(used.dropna()[response]):
        raise ValueError(f"{response!r} never changes, so there is nothing to explain.")
    sample = prepare(used[response], used.iloc[:, 1:] if inputs else None)
    if len(sample.y) > len(used):
        rows = "data.reindex(study.y.index)"
    found = Study(
        sample.series(sample.y, response),
        pd.DataFrame(sample.X, sample.index, used.columns[1:]),
        frozenset(logged),
        [],
        season_of(sample.index) if period is None else whole_number(period, "period", 1),
        remarks,
        categories=categories,
        may_add_squares=squares is None,
        is_example=_is_example(used),
        recipes=recipes,
        rows=rows,
    )
    for name in names_in(squares):
        if name in found.X:
            found = found.with_square(name)
    return _with_events(_informative(found), events)


def names_in(names: Any) -> list[str]:
    if names is None:
        return []
    if not pd.api.types.is_list_like(names):
        return [str(names)]
    return list(dict.fromkeys(map(str, names)))


def _chosen(
    data: pd.DataFrame, response: str | None, regressors: Names, transformed: list[str]
) -> tuple[str, list[str]]:
    numeric = list(data.select_dtypes(["number", "bool"], exclude="timedelta"))
    if not numeric:
        raise ValueError(f"None of the columns {list(data)} holds numbers.")
    response = numeric[0] if response is None else str(response)
    inputs = [n for n in numeric if n != response] if regressors is None else names_in(regressors)
    for name in [response, *inputs, *transformed]:
        if name not in data:
            raise ValueError(f"The column {name!r} is not in the file. Choose from {list(data)}.")
    for name in [response, *transformed]:
        if name not in numeric:
            raise ValueError(f"The column {name!r} does not hold numbers. Choose from {numeric}.")
    for name in {"intercept", "drift"}.intersection(inputs):
        raise ValueError(f"The model has a term of its own called {name!r}. Rename that column.")
    if response in inputs:
        raise ValueError(f"{response!r} is the response, so take it out of the regressors.")
    return response, inputs


def _as_numbers(
    data: pd.DataFrame, sources: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str], dict[str, Category]]:
    """The columns and their recipes. Each level of a text column, but its first, is a dummy."""
    columns, recipes, categories = {}, {}, {}
    for name, values in data.items():
        if pd.api.types.is_numeric_dtype(values):
            columns[name], recipes[name] = values.astype(float), f"{sources[name]}.astype(float)"
            if values.dtype in (np.float64, np.int64):
                recipes[name] = sources[name]
            continue
        text = values.astype(str).where(values.notna())
        levels = list(text.dropna().unique())
        if not 2 <= len(levels) <= MOST_LEVELS:
            raise ValueError(
                f"The column {name!r} does not hold numbers, and has {len(levels)} different "
                f"value(s). A text input needs from 2 to {MOST_LEVELS}, such as weekdays."
            )
        for level in levels[1:]:
            dummy = f"{name} = {level}"
            columns[dummy] = 1.0 * (text == level).where(text.notna()).astype(float)
            recipes[dummy] = f"1.0 * ({sources[name]}.astype(str) == {level!r})"
            if text.isna().any():
                recipes[dummy] = f"({recipes[dummy]}).where({sources[name]}.notna())"
            categories[dummy] = Category(name, level, levels[0])
    return pd.DataFrame(columns), recipes, categories


def _require_rows(used: pd.DataFrame, complete: int) -> None:
    needed = max(FEWEST_ROWS, ROWS_PER_INPUT * (used.shape[1] - 1))
    if complete < needed:
        counts, emptiest = used.count(), ""
        if np.ptp(counts):
            emptiest = f" {counts.idxmin()!r} has only {counts.min()} values."
        raise ValueError(
            f"No answer could be defended: {complete} rows are complete, and "
            f"{used.shape[1] - 1} input(s) need at least {needed}.{emptiest} Choose fewer "
            "regressors, or find a longer series. If the columns come from different files, join "
            "them with cl.combine."
        )


def _is_example(used: pd.DataFrame) -> bool:
    example = load("sales")
    name = used.columns[0]
    return name in example and np.array_equal(used[name], example[name])


def _informative(found: Study) -> Study:
    """The study, less any input that only repeats a constant or the ones before it."""
    used = pd.concat([found.y, found.X], axis=1).dropna()
    centred, kept = used - used.mean(), list[str]()
    for name in found.X:
        if not np.ptp(used[name]):
            found.remarks.append(f"{name} never changes, so it is left out.")
        elif explains(centred[kept].to_numpy(), centred[name].to_numpy()):
            found.remarks.append(f"{name} is a combination of other inputs, so it is left out.")
        else:
            kept.append(name)
    if explains(centred[kept].to_numpy(), centred.iloc[:, 0].to_numpy()):
        raise ValueError(
            f"{found.y.name!r} is an exact combination of {kept}, as a total is of its parts. "
            "Choose the regressors yourself."
        )
    lost = [name for name in found.X if name not in kept]
    lost += [square_of(name) for name in lost if name in found.squares]
    return found.without(lost)


def _with_events(found: Study, dates: Any) -> Study:
    """A step for each date. A step, pulse or ramp that has gaps gets them filled."""
    onsets = {name: onset for name, onset in found.onsets.items() if found.X[name].hasnans}
    if dates is not None:
        for date in dates if pd.api.types.is_list_like(dates) else [dates]:
            row = row_of(found.y, date)
            if not any(event.row == row for event in found.events):
                onsets[f"event at {found.when(row)}"] = Onset("step", row)
    columns = {name: onset.values(len(found.y)) for name, onset in onsets.items()}
    recipes = {name: onset_recipe(onset) for name, onset in onsets.items()}
    found = replace(found, X=found.X.assign(**columns), recipes=found.recipes | recipes)
    return _informative(found)
