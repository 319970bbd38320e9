"""Transfer functions by joint maximum likelihood."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from course_lib.data.inputs import (
    Sample,
    SeriesLike,
    TableLike,
    prepare,
    require_same_index,
    require_switches,
    whole_number,
)
from course_lib.data.tables import has_index, keyed, require_unique
from course_lib.estimators.transfer.inputs import TransferColumns, is_step_or_pulse
from course_lib.estimators.transfer.stepwise import stepwise
from course_lib.likelihood.design import require_rows, with_deterministic
from course_lib.likelihood.maximum_likelihood import Estimate, Problem
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.regression import summary_of
from course_lib.likelihood.roots import NEAR_UNIT
from course_lib.results.fit import series_of
from course_lib.results.signal import Signal
from course_lib.results.transfer_fit import Input, TransferFit, coefficient_names, response_of
from course_lib.series.filters import inverse_roots

PerInput: TypeAlias = int | Sequence[int] | Mapping[str, int]


def transfer_function(
    y: SeriesLike,
    x: TableLike,
    delay: PerInput = 0,
    s: PerInput = 0,
    r: PerInput = 1,
    noise_order: Sequence[int] = (0, 0, 0),
    *,
    method: str = "ml",
    X: TableLike = None,
    seasonal_order: Sequence[int] | None = None,
    drift: bool = False,
    intercept: bool = True,
    at_rest: bool | Sequence[bool] | Mapping[str, bool] | None = None,
) -> TransferFit:
    """y = β₀ + δ(B)/ω(B) · B^delay · x + Xβ + η, with seasonal ARIMA noise η.

    δ(B) = δ₀ + δ₁B + … + δₛBˢ and ω(B) = 1 − ω₁B − … − ωᵣBʳ, with r at most 2. With several columns
    in x, `delay`, `s`, `r` and `at_rest` may each be a list or a dictionary by column, and the
    coefficients take the column's name as a prefix. `X` holds plain regressors.

    The first delay + s rows are dropped, and the filter's r starting values are estimated: they
    count in the AIC but are not shown. An input `at_rest` held its first value before the sample,
    so it needs neither. A single step or pulse is taken to be at rest unless you say otherwise.

    `method="stepwise"` regresses y on its own lags and x's by least squares, then fits the noise.

    That method refuses gaps, several inputs and differencing. The joint one is exact for gaps in y.
    After a gap in x the filter's state is estimated afresh, which biases σ² and φ downwards, so it
    warns of more than √n / 4 such values.

    >>> from course_lib import load
    >>> m = load("sales")
    >>> fit = transfer_function(m["sales"], m["lead"], 3, 0, 1, (0, 1, 1), drift=True)
    >>> fit.params[["delta0", "omega1"]].round(2).tolist()
    [4.7, 0.73]
    """
    require_switches(drift=drift, intercept=intercept)
    if str(method) not in ("ml", "stepwise"):
        raise ValueError(f"method must be 'ml' or 'stepwise', not {method!r}.")
    orders, sample = Orders.checked(noise_order, seasonal_order), prepare(y, x, "x")
    inputs = _inputs(sample, delay, s, r, at_rest)
    plain = prepare(y, X)
    if len(plain.y) != len(sample.y):
        raise ValueError("x and X are on different time grids. Give them the same index.")
    if has_index(x) and has_index(X):
        require_same_index(sample.index, plain.index, "x", "X")
    require_unique(sample.names + plain.names)
    sample = replace(
        sample,
        X=np.hstack([sample.X, plain.X]),
        index=plain.index if has_index(X) else sample.index,
        names=sample.names + plain.names,
        named_by_user=sample.named_by_user or plain.named_by_user,
    )
    if method == "stepwise":
        return stepwise(sample, inputs, orders, drift, intercept).announced()
    design, names = with_deterministic(plain, intercept and not orders.lost, drift)
    if "intercept" not in names and not orders.lost:
        # With no intercept, a filter at rest anywhere but zero has a state to estimate after all.
        inputs = [
            replace(each, centred=False, at_rest=each.at_rest and each.values[0] == 0)
            for each in inputs
        ]
    dynamics = TransferColumns(inputs, plain.complete)
    response = np.where(dynamics.usable, sample.y, np.nan)
    # At any one ω the model is a plain regression, whose checks name any column at fault.
    lag_names = [f"{each.name}_lag{each.delay + j}" for each in inputs for j in range(each.s + 1)]
    Problem(response, np.hstack([design, *dynamics.typical_lags()]), names + lag_names, orders)
    estimate = Problem(response, design, names, orders, dynamics).estimate(orders)
    return _assemble(sample, dynamics, names, orders, estimate).announced()


def _inputs(sample: Sample, *settings: Any) -> list[Input]:
    if not sample.names:
        raise ValueError("A transfer function needs an input x. Without one, use cl.arima_errors.")
    roles = ("delay", "s", "r", "at_rest")
    columns = [_for_each(sample.names, *pair) for pair in zip(roles, settings, strict=True)]
    inputs = []
    for name, values, delay, s, r, at_rest in zip(sample.names, sample.X.T, *columns, strict=True):
        shape = whole_number(delay, "delay"), whole_number(s, "s"), whole_number(r, "r", 0, 2)
        require_rows(len(values) - delay - s, s + r + 3)
        if len(np.unique(values[~np.isnan(values)])) < 2:
            raise ValueError(f"The input {name!r} is constant, so it explains nothing. Drop it.")
        if at_rest and np.isnan(values[0]):
            raise ValueError(f"{name!r} cannot be at rest, because its first value is missing.")
        resting = is_step_or_pulse(values) if at_rest is None else bool(at_rest)
        inputs.append(Input(name, values, *shape, resting))
    return inputs


def _for_each(names: list[str], role: str, setting: Any) -> list[Any]:
    setting = keyed(setting, names)
    if isinstance(setting, Mapping):
        if set(setting) == set(names):
            return [setting[name] for name in names]
    elif not isinstance(setting, Collection) or getattr(setting, "ndim", 1) == 0:
        return [setting] * len(names)
    elif len(setting) == len(names):
        return list(setting)
    raise ValueError(f"{role} must be one value, or one for each of {names}; got {setting!r}.")


def _assemble(
    sample: Sample, dynamics: TransferColumns, names: list[str], orders: Orders, estimate: Estimate
) -> TransferFit:
    """Put the estimate in the user's units and order, and leave out the starting states."""
    inputs = dynamics.inputs
    deltas, omegas = zip(
        *(coefficient_names(each, len(inputs) > 1) for each in inputs), strict=True
    )
    found = [*orders.names, *sum(omegas, []), *names, *sum(deltas, [])]
    require_unique(found)
    size, place = len(found), {name: i for i, name in enumerate(found)}
    values, jacobian = pd.Series(estimate.values[:size], found), np.eye(size)
    beta, responses, doubts = values[names].to_dict(), [], list(estimate.doubts)
    for column, (each, delta, omega) in enumerate(zip(inputs, deltas, omegas, strict=True)):
        rows = [place[name] for name in delta]
        values[delta] /= each.scale
        jacobian[rows] /= each.scale
        response = response_of(each, len(inputs) > 1, values)
        above, below = response.numerator, response.denominator
        responses.append(replace(response, column=column, level=each.level, at_rest=each.at_rest))
        if "intercept" in names:  # x was measured from its level; move the intercept back to x = 0
            shift, gain = each.level / below.sum(), above.sum() / below.sum()
            values["intercept"] -= each.level * gain
            jacobian[place["intercept"], rows] -= shift / each.scale
            jacobian[place["intercept"], [place[name] for name in omega]] -= shift * gain
        if np.abs(inverse_roots(below)).max(initial=0) > NEAR_UNIT:
            doubts.append(
                f"ω(B) of {each.name!r} has a root on or near the unit circle: the response does "
                "not die away, and its gain is poorly determined. Try r = 0, or another delay."
            )
    if dynamics.restart_count > np.sqrt(estimate.nobs) / 4:
        doubts.append(
            f"The input has gaps, after which {dynamics.restart_count} values of the filter had to "
            "be estimated afresh. So many bias σ², the AR coefficients and the standard errors "
            "downwards. Use r = 0 with a longer s, which is exact, or a stretch without gaps."
        )
    states = np.split(
        estimate.values[size:], np.cumsum([block.shape[1] for block in dynamics.pulses])[:-1]
    )
    below_states = dynamics.denominators([values[omega].tolist() for omega in omegas])[
        len(inputs) :
    ]
    transients = [
        (below, pulses @ state)
        for below, pulses, state in zip(below_states, dynamics.pulses, states, strict=True)
    ]
    linear = Signal.linear(beta, sample.names[len(inputs) :])
    responses += [replace(each, column=each.column + len(inputs)) for each in linear.responses]
    signal = Signal(linear.constant, linear.drift, responses, transients)
    shown = [
        *orders.names,
        *names,
        *(name for pair in zip(deltas, omegas, strict=True) for name in sum(pair, [])),
    ]
    jacobian = jacobian[[place[name] for name in shown]]
    covariance = jacobian @ np.nan_to_num(estimate.covariance[:size, :size]) @ jacobian.T
    unknown = np.isnan(np.diag(estimate.covariance))[[place[name] for name in shown]]
    covariance[np.ix_(unknown, unknown)] = np.nan
    return TransferFit(
        method=f"Transfer function with {orders} noise, maximum likelihood",
        params=values[shown],
        covariance=covariance,
        inputs=inputs,
        **{**summary_of(estimate, orders), "doubts": doubts},
        **series_of(sample, signal, estimate.process),
    )
