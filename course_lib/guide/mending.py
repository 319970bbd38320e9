"""Choose a first model, then follow the audit to a better one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from course_lib.checking.audit.finding import LEVEL
from course_lib.data.inputs import require_switches, whole_number
from course_lib.guide import choices, events, shapes
from course_lib.guide.analysis import Analysis
from course_lib.guide.plan import Plan, Shape
from course_lib.guide.selecting import names_in
from course_lib.guide.studies import Study, square_of
from course_lib.likelihood.orders import Orders

LONGEST_SEASONAL_ERRORS = 24
# In a short series the unit-root test flags even errors that plainly return to zero. So they are
# differenced once more only if their lag-1 autocorrelation is above this, for the d in hand.
PERSISTENT = {0: 0.7, 1: 0.9}
FEWEST_VALUES_FOR_A_CURVE = 6
MOSTLY_TREND = 0.8  # an input's correlation with time
# As is usual with Quandt's test, a break this near either end has too few rows to be trusted.
TRIMMED = 0.15
PLAINLY_SEASONAL = 0.2  # the innovations' autocorrelation one season apart
Proposal = tuple[Study, Plan]


@dataclass(frozen=True)
class Given:
    """What the user has fixed. None leaves a choice to the guide."""

    differences: int | None
    seasonal: tuple[int, ...] | None
    drift: bool | None
    longest_lag: int | None
    arma: tuple[int, ...] | None


def analyse(
    study: Study,
    differences: int | None = None,
    seasonal: Sequence[int] | None = None,
    drift: bool | None = None,
    longest_lag: int | None = None,
    arma: Sequence[int] | None = None,
    exogenous: str | Iterable[str] | None = None,
) -> Analysis:
    """Choose the season, differencing, events, lags, drift and order, then act on the audit.

    An argument that is given is kept to: `differences` is d, `seasonal` is (P, D, Q, m),
    `longest_lag` limits the search for lags, and `arma` is (p, q). `exogenous` names inputs that
    the response cannot affect, such as the weather, which are then never refused for feedback.

    - A series is searched for up to 12 lags. A curve adds its square, unless `squares` was given or
      it mostly trends. A calendar or trend enters at lag 0.
    - An event is a step, with a fading pulse or a ramp if a likelihood-ratio test finds one at 1%.
      A step and ramp given together keep their own coefficients.
    - A break in the middle 70% of the rows gets a step or ramp, unless it could take an event's
      credit.
    - Seasonal errors are tried for seasons of up to 24 rows. Beyond 1,000 rows, plain lags and AR
      terms replace fading and MA terms, for speed.
    """
    if arma is not None and (not pd.api.types.is_list_like(arma) or len(arma) != 2):
        raise ValueError(f"The ARMA order must be two numbers (p, q), not {arma!r}.")
    p, q = (0, 0) if arma is None else arma
    orders = Orders.checked((p, differences or 0, q), seasonal)
    if drift is not None:
        require_switches(drift=drift)
    if longest_lag is not None:
        whole_number(longest_lag, "The longest lag", 0, study.n // 3)
    given = Given(
        None if differences is None else orders.d,
        None if seasonal is None else (orders.P, orders.D, orders.Q, orders.period),
        drift,
        longest_lag,
        None if arma is None else (orders.p, orders.q),
    )
    declared = _exogenous(study, exogenous)
    study = events.with_steps(study)
    plan = choices.provisional(study, Plan(d=orders.d, seasonal=given.seasonal))
    plan, on_season = choices.choose_waves(study, plan)
    on_differences = f"You chose d = {plan.d}."
    if differences is None:
        # An effect that fades or bends looks like a unit root if the model has only a step for it.
        study, plan, _ = events.choose_forms(study, plan)
        plan, on_differences = choices.choose_differences(study, plan)
    found = replace(_completed(study, plan, given), exogenous=declared)
    found.steps[:0] = [("Season", on_season), ("Differences", on_differences)]
    first = found
    for check in MENDS:
        # A long series is slow to audit, so its first audit serves for every mend.
        if (first if study.is_long else found).flagged(check):
            found = _mended(found, check, given)
    return _with_forms_rechosen(found, given) if found.study.events else found


def _with_forms_rechosen(found: Analysis, given: Given) -> Analysis:
    """The errors have a better model by now, which can bring a passing shock into view."""
    study, plan, reason = events.choose_forms(found.study, found.plan)
    if list(study.X) == list(found.study.X) and plan == found.plan:
        return found
    study, plan = _reordered(study, plan, given)
    steps = [*found.steps, ("Events", f"With these errors, the model became: {plan}. {reason}")]
    return replace(found, study=study, plan=plan, steps=steps)


def _exogenous(study: Study, names: str | Iterable[str] | None) -> frozenset[str]:
    declared = set()
    for name in names_in(names):
        dummies = [dummy for dummy, each in study.categories.items() if each.column == name]
        if name not in study.recipes and not dummies or name == study.y.name:
            raise ValueError(f"{name!r} is not one of the inputs, which are {study.inputs}.")
        declared |= {name, square_of(name), *dummies}
    return frozenset(declared)


def _completed(study: Study, plan: Plan, given: Given) -> Analysis:
    """The events, lags, drift and order that suit a plan's season and differencing."""
    plan = choices.provisional(study, replace(plan, shapes={}))
    if given.drift is not None:
        plan = replace(plan, drift=given.drift)
    study, plan, on_events = events.choose_forms(study, plan)
    longest = shapes.longest_lag(study, plan) if given.longest_lag is None else given.longest_lag
    try:
        lagged, on_lags = shapes.choose_shapes(study, plan, longest)
        lagged.fit(study)
        plan = lagged
    except ValueError:  # the rows that the lags cost are needed, as by a pulse among them
        longest, on_lags = 0, "Too few rows are left for a search of the lags."
    if given.arma is None:
        plan, on_order = choices.choose_order(study, plan)
    else:
        plan, on_order = replace(plan, p=given.arma[0], q=given.arma[1]), "You chose the order."
    on_drift = f"You chose {'a' if given.drift else 'no'} drift."
    if given.drift is None:
        plan, on_drift = choices.choose_drift(study, plan)
        if given.arma is None and not plan.drift:
            plan, on_order = choices.choose_order(study, plan)
    steps = [("Events", on_events), ("Lags", on_lags), ("Drift", on_drift), ("Order", on_order)]
    return Analysis(study, plan, longest, [step for step in steps if step[1]])


def _mended(found: Analysis, check: str, given: Given) -> Analysis:
    """The first change that clears the flag, or failing that, one that clearly fits better."""
    best, least = found, found.fit.aicc - 2 * choices.TIE
    with suppress(ValueError):  # a short series cannot afford the next proposal
        for study, plan in MENDS[check](found, given):
            added = [name for name in study.X if name not in found.study.X]
            change = f"gained {' and '.join(added)}" if added else f"became: {plan}"
            steps = [*found.steps, ("Audit", f"It flagged {check}, so the model {change}.")]
            after = replace(found, study=study, plan=plan, steps=steps)
            if not after.fit.converged:
                continue
            same_rows = (
                plan.orders.lost == found.plan.orders.lost and after.fit.nobs == found.fit.nobs
            )
            if not (same_rows and study.is_long) and not after.flagged(check):
                return after
            if same_rows and after.fit.aicc < least:
                best, least = after, after.fit.aicc
    return best


def _for_unit_root(found: Analysis, given: Given) -> Iterator[Proposal]:
    d = found.plan.d
    if given.differences is None and d in PERSISTENT:
        differenced = found.fit.errors.diff() if d else found.fit.errors
        if differenced.autocorr() > PERSISTENT[d]:
            after = _completed(found.study, replace(found.plan, d=d + 1), given)
            yield after.study, after.plan


def _for_drift(found: Analysis, given: Given) -> Iterator[Proposal]:
    if given.drift is None and not found.plan.drift:
        yield _reordered(found.study, replace(found.plan, drift=True), given)


def curved_inputs(found: Analysis) -> dict[str, float]:
    """The inputs whose square would add to the model, each with its p-value."""
    study = found.study
    bent = [*study.squares, *map(square_of, study.squares)]
    names = [name for name in study.random_inputs if name not in bent]
    names = [name for name in names if study.X[name].nunique() >= FEWEST_VALUES_FOR_A_CURVE]
    pvalues = {}
    for name in names:
        x = study.X[name] - study.X[name].mean()
        squares = pd.concat([x.shift(lag) ** 2 for lag in found.plan.shape(name).lags], axis=1)
        pvalues[name] = found.examination.trial.test(squares.to_numpy())[0] * len(names)
    return {name: pvalue for name, pvalue in pvalues.items() if pvalue < LEVEL}


def _for_curve(found: Analysis, given: Given) -> Iterator[Proposal]:
    """The square of an input. That of one which mostly trends would only bend the trend."""
    study, plan = found.study, found.plan
    with_time = study.X.reset_index(drop=True).corrwith(pd.Series(range(len(study.y)))).abs()
    curved = {x: p for x, p in curved_inputs(found).items() if with_time[x] < MOSTLY_TREND}
    if curved and study.may_add_squares:
        name = min(curved, key=curved.__getitem__)
        if name in plan.shapes:
            plan = replace(plan, shapes=plan.shapes | {square_of(name): plan.shapes[name]})
        yield _reordered(study.with_square(name), plan, given)


def _for_lags(found: Analysis, given: Given) -> Iterator[Proposal]:
    name, lag = found.examination.rivals["omitted lags"].where
    if name in found.study.X and (given.longest_lag is None or lag <= given.longest_lag):
        shape = found.plan.shape(name)
        if lag in shape.lags:
            lag = shape.lags[-1] + 1
        first, last = min(shape.delay, lag), max(shape.lags[-1], lag)
        wider = found.plan.shapes | {name: Shape(first, last - first, shape.r)}
        yield _reordered(found.study, replace(found.plan, shapes=wider), given)


def _for_break(found: Analysis, given: Given) -> Iterator[Proposal]:
    """A step or ramp at the audit's date. Beside the user's own event, it could take its credit."""
    study, change = found.study, found.examination.rivals["break"]
    if change.kind == "slope" or study.events:
        return
    if all(TRIMMED < row / len(study.y) < 1 - TRIMMED for row in change.where):
        study, plan = _reordered(events.with_break(study, change), found.plan, given)
        if given.drift is None:  # it may only have been standing in for the break
            plan = choices.choose_drift(study, plan)[0]
        yield study, plan


def _for_autocorrelation(found: Analysis, given: Given) -> Iterator[Proposal]:
    study, plan, m = found.study, found.plan, found.study.season
    seasonal = given.seasonal is None and 1 < m <= min(LONGEST_SEASONAL_ERRORS, study.n // 4)
    if study.is_long:
        # The audit finds the slightest fault in so many rows, and Newey–West works well on them.
        # So only a plainly seasonal one is worth a slow search.
        if seasonal and found.fit.resid.autocorr(m) > PLAINLY_SEASONAL:
            yield study, replace(plan, seasonal=(1, 0, 0, m))
        return
    if seasonal and not plan.seasonal:
        yield _reordered(study, replace(plan, seasonal=(1, 0, 0, m)), given)
    if given.arma is None:
        yield study, choices.choose_order(study, plan, most_p=6)[0]
    if seasonal and not plan.orders.D:
        waves = {length: K for length, K in plan.waves.items() if length != m}
        after = _completed(study, replace(plan, seasonal=(0, 1, 1, m), waves=waves), given)
        yield after.study, after.plan


def _reordered(study: Study, plan: Plan, given: Given) -> Proposal:
    return study, plan if given.arma else choices.choose_order(study, plan)[0]


# The regression comes first, because the errors will imitate whatever it lacks.
MENDS: dict[str, Callable[[Analysis, Given], Iterator[Proposal]]] = {
    "break": _for_break,
    "unit root": _for_unit_root,
    "drift": _for_drift,
    "omitted lags": _for_lags,
    "curve": _for_curve,
    "autocorrelation": _for_autocorrelation,
}
