"""The regressors of a transfer function, which depend on its denominator ω(B)."""

from functools import reduce
from itertools import accumulate

import numpy as np
from scipy.signal import lfilter

from course_lib.data.inputs import Array
from course_lib.likelihood.orders import stable_coefficients
from course_lib.results.transfer_fit import Input
from course_lib.series.filters import ar_polynomial


def is_step_or_pulse(values: Array) -> bool:
    """Whether x sits at one level, moves once to another, and at most comes back."""
    changes = np.flatnonzero(np.diff(values))
    return len(np.unique(values)) == 2 and len(changes) <= 2 and changes[0] > 0


class TransferColumns:
    """Each input's lags filtered by 1/ω(B), followed by the filters' unknown starting states.

    A filter's state is unknown at the first usable row, and again after any gap in its input.
    Each unknown is a regressor: the filter's response to a pulse at that row.
    """

    def __init__(self, inputs: list[Input], usable: np.ndarray):
        self.inputs, lags = inputs, [each.lagged() for each in inputs]
        self.lags = [np.nan_to_num(block) for block in lags]
        known = [~np.isnan(block[:, 0]) for block in lags]
        self.usable = reduce(np.logical_and, known, usable)
        rows = np.flatnonzero(self.usable)
        # The inputs share one set of starting states, behind the product of their denominators.
        # Separate sets would span the same space, but turn collinear when two ω's meet.
        unknown = [j for j, each in enumerate(inputs) if not each.at_rest]
        self.restarts = [(unknown, rows[: sum(inputs[j].r for j in unknown)])]
        for j, each in enumerate(inputs):
            resumed = np.flatnonzero(known[j][1:] & ~known[j][:-1]) + 1
            places = np.searchsorted(rows, resumed[resumed > rows[0]] if len(rows) else [])
            after = np.unique(np.add.outer(places, np.arange(each.r)))
            self.restarts.append(([j], rows[after[after < len(rows)]]))
        self.pulses = [np.equal.outer(np.arange(len(usable)), at) * 1.0 for _, at in self.restarts]
        self.column_count = sum(block.shape[1] for block in [*self.lags, *self.pulses])
        self.restart_count = sum(block.shape[1] for block in self.pulses[1:])
        self.starts = self._starts()

    def typical_lags(self) -> list[Array]:
        """The lags at an ordinary ω. At ω = 0, a decaying pulse would pass for a plain one."""
        return [
            lfilter([1.0], [1.0, -0.5 * bool(each.r)], block, axis=0)
            for each, block in zip(self.inputs, self.lags, strict=True)
        ]

    def _starts(self) -> list[Array]:
        firsts, seconds = (0.5, 0.9, 0.0, -0.6), (0.0, -0.6)
        shared = {
            tuple(value for each in self.inputs for value in (first, second)[: each.r]): None
            for first in firsts
            for second in seconds
        }
        starts = [np.array(start) for start in shared]
        if sum(each.r > 0 for each in self.inputs) > 1:
            turns = zip(self.inputs, accumulate(each.r for each in self.inputs), strict=True)
            for each, end in turns:
                for value in firsts[1:] if each.r else ():
                    starts.append(starts[0].copy())
                    starts[-1][end - each.r] = value
        return [np.arctanh(start) for start in starts]

    def omegas(self, extra: Array) -> list[list[float]]:
        ends = list(accumulate(each.r for each in self.inputs))
        return [stable_coefficients(block.tolist()) for block in np.split(extra, ends[:-1])]

    def coefficients(self, extra: Array) -> Array:
        return np.concatenate(self.omegas(extra))

    def denominators(self, omegas: list[list[float]]) -> list[Array]:
        """One for each block of `lags`, then one for each block of `pulses`."""
        own = [ar_polynomial(omega) for omega in omegas]
        shared = [
            reduce(np.convolve, [own[j] for j in group], np.ones(1)) for group, _ in self.restarts
        ]
        return own + shared

    def columns(self, extra: Array) -> Array:
        blocks = zip(self.denominators(self.omegas(extra)), [*self.lags, *self.pulses], strict=True)
        columns = np.hstack(
            [lfilter([1.0], below, block, axis=0) for below, block in blocks if block.size]
        )
        # A transient decays into subnormal numbers, on which arithmetic is very slow.
        columns[np.abs(columns) < 1e-100] = 0.0
        return columns
