"""Look for the lags at which each input acts.

A model with every lag free gives a filter that whitens the errors. After that filter, each shape
of response is one least-squares fit, so hundreds can be compared.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special
from scipy.signal import lfilter

from course_lib.checking.screening import basis_of, lag_matrix
from course_lib.data.inputs import Array
from course_lib.guide.plan import Plan, Shape
from course_lib.guide.study import Study
from course_lib.results.fit import Fit

LONGEST, ROWS_PER_COLUMN = 12, 4
DECAYS = (0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93)
# In units of AIC: what a coefficient costs, and what it costs to say that nothing happens at once.
COEFFICIENT, DELAY = 4.0, 4.0
# So many shapes are tried that the best must beat "no effect", and "lag 0 alone", by a wide margin.
OVER_NOTHING, OVER_LAG_0 = 0.001, 0.005


def longest_lag(study: Study, plan: Plan) -> int:
    """As many lags as the rows can pay for."""
    spare = (study.n - plan.orders.lost) // ROWS_PER_COLUMN - plan.design(study).shape[1] - 2
    return max(min(LONGEST, study.n // 8, spare // max(len(study.random_inputs), 1)), 0)


def with_free_lags(study: Study, plan: Plan, longest: int) -> Plan:
    return replace(plan, shapes=dict.fromkeys(study.random_inputs, Shape(0, longest)))


def choose_shapes(study: Study, plan: Plan, longest: int) -> tuple[Plan, str]:
    if not study.random_inputs:
        return plan, "No input varies at random, so there are no lags to look for."
    if not longest:
        return plan, "Lagged effects were not looked for."
    # Each gap in an input costs a row for every lag, so the search bridges them.
    bridged = replace(study, X=study.X.interpolate(limit_area="inside"))
    free = with_free_lags(study, plan, longest).fit(bridged)
    white, rows = free.whitened_regressors(), free.resid.notna().to_numpy()
    y = free.whiten(study.y.to_numpy())[rows]
    names = {name: [f"{name}_lag{j}" for j in range(longest + 1)] for name in study.random_inputs}
    fixed = white.drop(columns=sum(names.values(), [])).to_numpy()[rows]
    columns = {name: white[each].to_numpy()[rows] for name, each in names.items()}
    shapes = {}
    for name in [*names, *names][: 2 * len(names) - 1]:  # again, once the others are settled
        others = basis_of(np.hstack([fixed, *(v for key, v in columns.items() if key != name)]))
        x = bridged.X[name].to_numpy()
        candidates = _candidates(free, x, longest, fading=study.X[name].notna().all())
        shapes[name], columns[name] = _best(y, others, candidates)
    spread = _pruned(study, plan, shapes)
    found = "; ".join(f"{name} acts {shape}" for name, shape in spread.items())
    reason = f"Lags 0 to {longest} were tried: {found or 'none after lag 0 is clearly needed'}."
    return replace(plan, shapes=spread), reason


def _pruned(study: Study, plan: Plan, shapes: dict[str, Shape]) -> dict[str, Shape]:
    """The grid of decays is coarse, so a fading shape can gain a term that only makes up for it."""
    spread = {name: shape for name, shape in shapes.items() if shape != Shape()}
    for name in spread:
        while spread[name].r and spread[name].s:
            fit = replace(plan, shapes=spread).fit(study)
            terms = fit.signal.responses[fit.sample.names.index(name)].above
            if fit.pvalues[terms[max(terms)]] < 0.05:
                break
            spread[name] = spread[name]._replace(s=spread[name].s - 1)
    return spread


def _candidates(free: Fit, x: Array, longest: int, fading: bool) -> Iterator[tuple[Shape, Array]]:
    """Each shape with its whitened columns. The first is the effect at lag 0 alone."""
    rows, time = free.resid.notna().to_numpy(), np.arange(len(x))
    for omega in (0.0, *DECAYS) if fading else (0.0,):
        v = lfilter([1.0], [1.0, -omega], x - x.mean())
        start = omega ** np.maximum(time - longest, 0)
        white = free.whiten(np.column_stack([v, lag_matrix(v, longest), start]))[rows]
        for delay in range(longest + 1):
            for s in range(min(longest - delay, 2 if omega else longest) + 1):
                shape = Shape(delay, s, int(omega > 0))
                yield shape, white[:, [*shape.lags, *[-1] * shape.r]]


def _best(
    y: Array, others: Array, candidates: Iterator[tuple[Shape, Array]]
) -> tuple[Shape, Array]:
    y, df = y - others @ (others.T @ y), len(y) - others.shape[1]
    best, at_lag_0 = (np.inf, Shape(), others[:, :0]), 0.0
    for shape, columns in candidates:
        explained = basis_of(columns - others @ (others.T @ columns)).T @ y
        gain, size = -df * np.log1p(-(explained @ explained) / (y @ y)), shape.s + shape.r + 1
        score = COEFFICIENT * size + DELAY * (shape.delay > 0) - gain
        if shape == Shape():
            best, at_lag_0 = (score, shape, columns), gain
        elif (
            score < best[0]
            and special.chdtrc(size + shape.r, gain) < OVER_NOTHING
            and special.chdtrc(max(size + shape.r - 1, 1), max(gain - at_lag_0, 0)) < OVER_LAG_0
        ):
            best = score, shape, columns
    return best[1:]
