"""Does an input explain more where it is than it would where it cannot belong?"""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from course_lib.checking.diagnostics import season_for
from course_lib.checking.from_statsmodels import as_fit
from course_lib.checking.patterns import Kind, cycle_of, kind_of
from course_lib.checking.trial import Trial
from course_lib.data.inputs import Array, warn, whole_number
from course_lib.data.time_grid import label
from course_lib.likelihood.profile import LONG_SERIES
from course_lib.results.fit import Fit
from course_lib.results.report import p_value
from course_lib.results.signal import Response
from course_lib.series.fourier import fourier
from course_lib.series.gaps import bridge

FEWEST_POSITIONS = 20
# A long series tries fewer positions, since each costs a pass over all its rows.
MOST_POSITIONS, MOST_WHEN_LONG = 400, 99
MOST_PAIRS = 6
# A fitted ω would favour the true position, so every position gets the best of these instead.
DECAYS = (0.0, 0.4, 0.65, 0.8, 0.9)


@dataclass(frozen=True, eq=False, repr=False)
class Placebo:
    """`scores` is indexed by the other shifts or dates, and `position` is the true one."""

    name: str
    statistic: float
    pvalue: float
    scores: pd.Series
    shifts: Array
    position: Any
    kind: Kind

    @property
    def is_event(self) -> bool:
        return self.kind == "event"

    @property
    def rivals(self) -> str:
        """What the false positions are called."""
        return {"event": "false dates", "calendar": "false calendars"}.get(
            self.kind, "shifted copies"
        )

    @property
    def beaten(self) -> int:
        """How many of the false positions score as much as the true one."""
        return round(self.pvalue * (len(self.scores) + 1)) - 1

    def __repr__(self) -> str:
        true = f"at {label(self.position)}" if self.is_event else "in its true position"
        return textwrap.fill(
            f"Placebo test: {self.name} scores {self.statistic:.1f} {true}, and {self.beaten} "
            f"of {len(self.scores)} {self.rivals} score as much (p = {p_value(self.pvalue)}).",
            92,
        )


def placebo(fit: Fit | Any, name: str | Sequence[str] | None = None, max_lag: int = 0) -> Placebo:
    """The rank of an input's true position among positions where it cannot belong.

    The model is fitted without the input, and a position's score is the χ² statistic for adding
    the input there, with all its lags. A series is shifted along y, wrapping round at the end.
    It gets no credit for a smooth trend or a fixed season that it shares with y.
    A step, pulse or ramp is moved to every other date. A calendar, such as a weekend dummy, is
    shifted by a different amount in each cycle. The p-value is the share of positions that score
    as much as the true one, itself included, so it needs no model of the errors to be right.

    A list of names is moved together, such as a step with its ramp, or x with its square. If the
    delay was found by searching, give the longest tried as `max_lag`, and every position gets the
    same search. `plots.placebo` draws the scores.

    There are at most 401 positions, or 100 beyond 2,000 rows, and it warns of fewer than 20. A
    fading effect is tried at five fixed rates in each. A trend is refused: use `wald`.

    >>> from course_lib import arima_errors, load
    >>> us = load("us_change")
    >>> placebo(arima_errors(us["Consumption"], us["Income"], (1, 0, 2)), "Income").pvalue < 0.05
    True
    """
    fit = as_fit(fit, "placebo")[0]
    names = _names(fit, name)
    responses = [fit.signal.responses[fit.sample.names.index(each)] for each in names]
    inputs = fit.sample.X[:, [each.column for each in responses]]
    shapes = list(_shapes(responses, whole_number(max_lag, "max_lag", 0, len(inputs) // 3)))
    season = season_for(fit)
    trial = Trial.of(fit, season, without=responses)
    return rank_position(trial, fit.sample.index, season, " and ".join(names), inputs, shapes)


def rank_position(
    trial: Trial,
    index: pd.Index,
    season: int,
    name: str,
    inputs: Array,
    shapes: list["Shape"],
    nearest: int = 0,
) -> Placebo:
    """The test for adding `inputs` to a trial that lacks them, each position at its best shape.

    Dates within `nearest` rows of the true one do not count as false.
    """
    inputs = bridge(inputs, np.isnan(inputs.sum(axis=1)))
    kinds = {kind_of(x) for x in inputs.T}
    if kinds == {"event"}:
        start, shifts, scores = _by_date(trial, inputs, shapes, nearest)
        positions = index[np.minimum(start + shifts, len(inputs) - 1)]
    else:
        if "series" in kinds:
            trial = trial.plus(_calendar(len(inputs), season))
            shifts, rows = _shifted_rows(len(trial.resid), shapes)
        elif kinds == {"calendar"}:
            shifts, rows = _shuffled_rows(len(trial.resid), max(map(cycle_of, inputs.T)))
        else:
            raise ValueError(
                f"{name} is a trend, or mixes kinds of fixed pattern, so it has no date to move "
                "and every shift looks alike. Test it with fit.wald."
            )
        scores, positions = _scores(trial, inputs, shapes, rows), pd.Index(shifts, name="shift")
    if len(scores) < FEWEST_POSITIONS:
        warn(
            f"There are only {len(scores)} positions to compare, so p cannot be below "
            f"{1 / len(scores):.2f}. A longer series, or fewer lags, would leave more."
        )
    pvalue = float(np.mean(scores >= scores[0] - 1e-9 * abs(scores[0])))
    others = pd.Series(scores, positions, name="score").iloc[1:]
    kind = "series" if "series" in kinds else kinds.pop()
    return Placebo(name, float(scores[0]), pvalue, others, shifts[1:], positions[0], kind)


def _names(fit: Fit, name: str | Sequence[str] | None) -> list[str]:
    responses = zip(fit.sample.names, fit.signal.responses, strict=True)
    known = [each for each, response in responses if response.above]
    if name is None and len(known) == 1:
        return known
    names = list(name) if isinstance(name, list | tuple) else [name]
    if not names or not all(isinstance(each, str) and each in known for each in names):
        raise ValueError(f"Name one of the inputs, or a list of them, from {known}; got {name!r}.")
    return list(dict.fromkeys(map(str, names)))


@dataclass(frozen=True)
class Shape:
    """One way for the inputs to act: each one's lags, and the rate at which the effect fades.

    `cost` is taken off its scores, where a search charged that much for choosing it.
    """

    lags: list[list[int]]
    decays: list[float]
    cost: float = 0.0

    def columns(self, inputs: Array) -> Array:
        """From inputs by time and position, the regressors by time, position and term."""
        columns = []
        for x, lags, decay in zip(np.moveaxis(inputs, -1, 0), self.lags, self.decays, strict=True):
            faded = x[0] + lfilter([1 - decay], [1, -decay], x - x[0], axis=0) if decay else x
            columns += [faded[np.maximum(np.arange(len(x)) - lag, 0)] for lag in lags]
        return np.stack(columns, axis=-1)


def _shapes(responses: list[Response], max_lag: int) -> Iterator[Shape]:
    delay = min(min(each.above) for each in responses)
    for other_delay in sorted({delay, *range(max_lag + 1)} if max_lag else {delay}):
        lags = [[lag - delay + other_delay for lag in each.above] for each in responses]
        for decay in DECAYS if any(each.below for each in responses) else (0.0,):
            yield Shape(lags, [decay if each.below else 0.0 for each in responses])


def _calendar(n: int, season: int) -> Array:
    """Unrelated series often share a trend or a season, which lines up best with no shift."""
    trend = np.vander(np.linspace(-1, 1, n), 3)
    if not 1 < season <= n // 4:
        return trend
    return np.hstack([trend, fourier(n, season, min(season // 2, MOST_PAIRS))])


def _most_positions(n: int) -> int:
    return MOST_WHEN_LONG if n > LONG_SERIES else MOST_POSITIONS


def _thinned(shifts: Array, n: int) -> Array:
    """The true position, then the others, or a draw from them: a stride could match a season."""
    if len(shifts) > _most_positions(n):
        shifts = np.random.default_rng(0).choice(shifts, _most_positions(n), replace=False)
    return np.r_[0, np.sort(shifts)]


def _shifted_rows(n: int, shapes: list[Shape]) -> tuple[Array, Array]:
    """The shifts, and for each a column that says which row of the input stands at each time."""
    lags = [lag for shape in shapes for each in shape.lags for lag in each]
    shifts = np.arange(n) - n // 2
    shifts = _thinned(shifts[np.abs(shifts) > max(lags) - min(lags)], n)  # no lag in common
    return shifts, (np.arange(n)[:, None] - shifts) % n


def _shuffled_rows(n: int, cycle: int) -> tuple[Array, Array]:
    """The same for false calendars. One shift for all would only turn Monday into Tuesday."""
    count, time = _most_positions(n) + 1, np.arange(n)[:, None]
    turns = np.random.default_rng(0).integers(cycle, size=(n // cycle + 1, count))
    turns[:, 0] = 0
    start = time // cycle * cycle
    moved = time - start + turns[np.arange(n) // cycle]
    return np.arange(count), start + moved % np.minimum(cycle, n - start)


def _scores(trial: Trial, inputs: Array, shapes: list[Shape], rows: Array) -> Array:
    n, scores = len(rows), []
    for shape in shapes:
        # Whitening comes before the shift, so that a trend does not make a jump where it wraps.
        white = trial.new_part(shape.columns(inputs))
        moved = trial.beyond_regressors(white[rows].reshape(n, -1)).reshape(*rows.shape, -1)
        products = moved * trial.resid[:, None, None]
        totals = products.sum(axis=0)
        # White's form of the statistic is taken where it is smaller, since x and y may be volatile
        # together.
        plain = _chi_square(totals, moved) / np.mean(trial.resid**2)
        scores.append(np.minimum(plain, _chi_square(totals, products)) - shape.cost)
    return np.max(scores, axis=0)


def _by_date(
    trial: Trial, inputs: Array, shapes: list[Shape], nearest: int
) -> tuple[int, Array, Array]:
    """The row at which the event begins, the shifts tried, and their scores."""
    n, slopes = len(inputs), np.diff(inputs, axis=0)
    bends = np.abs(np.diff(slopes, axis=0)) > 1e-9 * np.ptp(inputs, axis=0)
    bent = np.flatnonzero(bends.any(axis=1))
    first, last = bent[0] + 2, bent[-1] + 1
    shifts = np.arange(2 - first, n - 1 - last)
    shifts = _thinned(shifts[np.abs(shifts) > nearest], n)
    # Beyond its ends an event carries on in a straight line: a step stays, a ramp keeps rising.
    source = np.arange(n)[:, None] - shifts
    inside = np.clip(source, 0, n - 1)
    before, after = np.minimum(source, 0)[..., None], np.maximum(source - n + 1, 0)[..., None]
    ends = [slopes[0] * (first > 2), slopes[-1] * (last < n - 2)]
    moved = inputs[inside] + before * ends[0] + after * ends[1]
    scores = []
    for shape in shapes:
        new = trial.new_part(shape.columns(moved).reshape(n, -1))
        new = new.reshape(len(new), len(shifts), -1)
        totals = np.tensordot(trial.resid, new, 1)
        scores.append(_chi_square(totals, new) / np.mean(trial.resid**2) - shape.cost)
    best = np.max(scores, axis=0)
    seen = (best > 0) | (shifts == 0)  # a pulse in a gap has no score
    return int(first), shifts[seen], best[seen]


def _chi_square(totals: Array, parts: Array) -> Array:
    """b′(Σ aa′)⁻¹b at each position, where `parts` holds a by time, position and term."""
    parts = parts.transpose(1, 0, 2)
    sizes = np.maximum(np.linalg.norm(parts, axis=1), 1e-300)
    parts, totals = parts / sizes[:, None], totals / sizes
    inverse = np.linalg.pinv(parts.transpose(0, 2, 1) @ parts, 1e-10, hermitian=True)
    return np.einsum("pi,pij,pj->p", totals, inverse, totals)
