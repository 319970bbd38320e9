"""Forecasts: tested against naive ones on the last rows, then made for the future."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from course_lib.data.inputs import Array, TableLike, whole_number
from course_lib.data.time_grid import continue_grid
from course_lib.guide.choices import choose_drift, choose_order, choose_waves
from course_lib.guide.mending import Analysis
from course_lib.guide.plan import Plan
from course_lib.guide.study import Study, square_of

MODEL, ALONE = "this model, told the inputs", "a model without the inputs"
NAIVE, SEASONAL = "naive: the last value", "naive: the last season"
ORIGINS, MOST_HELD = 4, 200


def _horizon(study: Study, horizon: int | None) -> int:
    if horizon is None:
        return min(study.season if 4 < study.season <= 24 else 8, study.n // 5)
    return whole_number(horizon, "The horizon", 1)


def _before(study: Study, row: int) -> Study:
    """The study as it stood then. An input that had not yet moved could not be used."""
    X = study.X.iloc[:row]
    return replace(study, y=study.y.iloc[:row], X=X.loc[:, X.nunique() > 1])


def _model_forecasts(study: Study, plan: Plan, origins: range, steps: int) -> tuple[Array, Array]:
    """One-step predictions from the first origin on, and `steps` forecasts from each origin."""
    Z, paths = plan.design(study), []
    for origin in origins:
        fit = plan.fit(_before(study, origin))
        later = Z.iloc[origin:][fit.sample.names] if fit.sample.names else None
        if origin == origins[0]:
            one_step = fit.predict(study.y.iloc[origin:], later).reindex(Z.index[origin:])
        ahead = fit.forecast(steps=steps) if later is None else fit.forecast(later.iloc[:steps])
        paths.append(ahead["mean"].to_numpy())
    return one_step.to_numpy(), np.array(paths)


def _naive_forecasts(y: Array, lag: int, origins: range, steps: int) -> tuple[Array, Array]:
    paths = [np.resize(y[origin - lag : origin], steps) for origin in origins]
    return y[origins[0] - lag : -lag], np.array(paths)


def _entries(found: Analysis, origins: range, steps: int) -> Iterator[tuple[str, Array, Array]]:
    study = replace(found.study, X=found.study.X.interpolate())
    yield MODEL, *_model_forecasts(study, found.plan, origins, steps)
    if study.X.size:
        with suppress(ValueError):
            alone = replace(study, X=study.X.iloc[:, :0])
            plan = choose_waves(alone, replace(found.plan, shapes={}, waves={}))[0]
            plan = choose_order(alone, choose_drift(alone, plan)[0])[0]
            yield ALONE, *_model_forecasts(alone, plan, origins, steps)
    y = study.y.ffill().to_numpy()
    yield NAIVE, *_naive_forecasts(y, 1, origins, steps)
    if 1 < found.season <= origins[0]:
        yield SEASONAL, *_naive_forecasts(y, found.season, origins, steps)


@lru_cache(maxsize=2)
def contest(found: Analysis, horizon: int | None = None) -> pd.DataFrame:
    """Root mean square errors on the last fifth of the rows, on the scale that was modelled.

    Coefficients are estimated only from the rows before each forecast, but the model was chosen
    with all rows in view. The table is empty if the earlier rows are too few to fit it.
    """
    y = found.study.y.to_numpy()
    held = min(len(y) // 5, MOST_HELD)
    steps = min(_horizon(found.study, horizon), held)
    origins = range(len(y) - held, len(y) - steps + 1, max((held - steps) // (ORIGINS - 1), 1))
    truths = y[-held:], np.array([y[origin : origin + steps] for origin in origins])
    try:
        rows = {
            name: [np.sqrt(np.nanmean((a - b) ** 2)) for a, b in zip(truths, made, strict=True)]
            for name, *made in _entries(found, origins, steps)
        }
    except ValueError:
        rows = {}
    columns = pd.Index(["1 step ahead", f"1 to {steps} steps"], name=f"last {held} rows")
    return pd.DataFrame(rows.values(), [*rows], columns)


def _usual_scenario(study: Study, steps: int) -> pd.DataFrame:
    """Each input holds its last value, continues its line, or repeats its last season."""
    future = {}
    for name, x in study.X.interpolate().items():
        m, changes = study.season, x.diff().dropna()
        if np.allclose(changes, changes.iloc[-1], atol=0):
            future[name] = x.iloc[-1] + changes.iloc[-1] * np.arange(1, steps + 1)
        else:
            lags = [lag for lag in {1, m} if lag < len(x) / 2]
            # Whichever would have been the better naive forecast over this horizon.
            lag = min(lags, key=lambda lag: x.diff(lag if lag > 1 else (m + 1) // 2).abs().mean())
            future[name] = np.resize(x.iloc[-lag:], steps)
    return pd.DataFrame(future, continue_grid(study.y.index, steps))


def forecast(found: Analysis, horizon: int | None = None, future: TableLike = None) -> pd.DataFrame:
    """Forecasts with 95% intervals, followed by the inputs assumed, all in the data's own units.

    `future` gives any of the inputs' future values, as one number or a list for each. Any other
    holds its last value, or repeats its last season if it has one. Where y is in logs, `mean` is
    the median.
    """
    study, given = found.study, dict({} if future is None else future)  # type: ignore[arg-type]
    lengths = [np.size(values) for values in given.values() if np.ndim(values)]
    steps = _horizon(study, max(lengths) if lengths and horizon is None else horizon)
    inputs = _usual_scenario(study, steps)
    for name, values in given.items():
        if name not in inputs or np.size(values) not in (1, steps):
            raise ValueError(
                f"For {name!r}, the future needs one of the inputs {[*inputs]}, with one value or "
                f"{steps}."
            )
        values = np.resize(np.asarray(values, dtype=float), steps)
        inputs[name] = np.log(values) if name in study.logs else values
    for name in study.squares:
        inputs[square_of(name)] = (inputs[name] - study.X[name].mean()) ** 2
    fit = found.fit
    if study.X.isna().any(axis=None):  # a lagged input may be needed just where it is missing
        fit = found.plan.fit(replace(study, X=study.X.interpolate()))
    calendar = found.plan.calendar(study.y.index, steps)
    Z = inputs.assign(**{name: column.to_numpy() for name, column in calendar.items()})
    ahead = (fit.forecast(Z) if Z.size else fit.forecast(steps=steps))[["mean", "lower", "upper"]]
    if study.y.name in study.logs:
        ahead = np.exp(ahead)
    inputs = inputs.drop(columns=[*map(square_of, study.squares)])
    assumed = inputs.apply(lambda x: np.exp(x) if x.name in study.logs else x)
    assumed = assumed.rename(columns={name: f"{name} (input)" for name in ahead})
    return ahead.join(assumed.set_axis(ahead.index))
