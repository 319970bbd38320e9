"""Find the highest of the likelihood's peaks by working up from the smallest model.

Each order starts from the optima of the orders nested in it, so a larger p or q can never come out
with a lower likelihood. ARMA likelihoods also have peaks where an AR root nearly cancels an MA root
to fit one narrow feature of the spectrum; further starts plant such a pair where it helps most.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from course_lib.data.inputs import Array
from course_lib.likelihood.climbing import SHORT_SERIES, Climb, Peak
from course_lib.likelihood.orders import Orders
from course_lib.likelihood.profile import LONG_SERIES, Likelihood
from course_lib.progress import progress
from course_lib.series.filters import ar_polynomial, ma_polynomial, to_partials

# Where peaks are few, a start is passed over if it is this far below the leader for each row.
HOPELESS = 0.08
# An order with more nested orders than this starts only from those with its own seasonal part.
MOST_NESTED = 24


class Search:
    """The best peak of every order nested in a given one. Results are kept, and shared."""

    def __init__(self, likelihood: Likelihood, extra_starts: Sequence[Array] = ()):
        self.likelihood = likelihood
        self.extra_starts = list(extra_starts) or [np.empty(0)]
        self.peaks: dict[Orders, Peak] = {}
        self._latest: Climb | None = None

    def best(self, orders: Orders) -> Peak:
        with np.errstate(all="ignore"):
            for step in progress(sorted(_ancestry(orders) - set(self.peaks)), "Fitting orders"):
                self.peaks[step] = self._highest(step)
        return self.peaks[orders]

    def summit(self, orders: Orders) -> Climb:
        """A climb that stands on the best point, to more digits than comparing orders needs."""
        point = self.best(orders).point
        climb = self._latest
        if climb is None or climb.orders != orders:
            climb = Climb(self.likelihood, orders, point)
        if len(point):
            with np.errstate(all="ignore"):
                climb.finish(1e-4)
        return self._invertible(climb)

    def _invertible(self, climb: Climb) -> Climb:
        """The climb itself if it may go on; else a new one at its model's invertible twin."""
        point = climb.orders.reflected(climb.best.point)
        if climb.likelihood is self.likelihood and (point == climb.best.point).all():
            return climb
        return Climb(self.likelihood, climb.orders, point)

    def _highest(self, orders: Orders) -> Peak:
        first, *others = self._starts(orders)
        leader = Climb(self.likelihood, orders, first)
        if not len(first):
            return leader.best
        scouting = self.likelihood
        if scouting.nobs > LONG_SERIES:  # β then hardly depends on the peak
            scouting = scouting.holding(leader.best.beta, first[orders.size :])
            leader = Climb(scouting, orders, first)
        few_peaks = orders.p <= 1 and orders.size <= 3 and scouting.nobs >= SHORT_SERIES
        found = [leader.scout([])]
        for start in others:
            climb = Climb(scouting, orders, start)
            if few_peaks and climb.best.loss - leader.best.loss > HOPELESS * scouting.nobs:
                continue
            found.append(climb.scout(found))
            leader = min(leader, climb, key=lambda each: each.best.loss)
        leader = self._invertible(leader)
        leader.finish(3e-3)
        self._latest = self._invertible(leader)
        return self._latest.best

    def _starts(self, orders: Orders) -> Iterator[Array]:
        if orders.size == 0:
            yield from self.extra_starts
            return
        parents = [(block, _without(orders, block)) for block in _reducible(orders)]
        parents.sort(key=lambda parent: self.peaks[parent[1]].loss)
        for block, parent in parents:
            blocks = parent.split(self.peaks[parent].point)
            blocks[block].append(0.0)
            yield np.concatenate(blocks)
        extra = self.peaks[parents[0][1]].point[orders.size - 1 :]
        short = self.likelihood.nobs < SHORT_SERIES
        if orders.size > 1 and short or orders.size > 2 and orders.q + orders.Q:
            yield np.r_[np.zeros(orders.size), extra]
        # β can trade off against a root near 1, making a second peak there.
        for root in (0.95, -0.95) if short else (0.95,) if orders.size == 1 else ():
            if orders.p:
                yield self._with_factors(_without(orders, 0), 0, [1, -root], [1])
            if orders.q:
                yield self._with_factors(_without(orders, 1), 0, [1], [1, -root])
        if orders.p and orders.q:
            parent = _without(orders, 0, 1)
            for root in (1.0, -1.0):
                yield self._with_factors(parent, 0, [1, -0.8 * root], [1, -0.95 * root])
            yield self._with_factors(parent, 0, [1, -0.97], [1, -0.9])
        if {2, 3} <= set(_reducible(orders)):
            yield self._with_factors(_without(orders, 2, 3), 2, [1, -0.95], [1, -0.8])
        if orders.p > 1 and orders.q > 1:
            yield from self._with_cycles(_without(orders, 0, 0, 1, 1))

    def _with_factors(
        self, parent: Orders, block: int, ar: Sequence[float], ma: Sequence[float]
    ) -> Array:
        """The parent's optimum with one more factor in its AR and in its MA polynomial."""
        point = self.peaks[parent].point
        blocks, (phi, theta) = parent.split(point), parent.coefficients(point)[block : block + 2]
        partials = to_partials(-np.convolve(ar_polynomial(phi), ar)[1:])
        blocks[block] = np.arctanh(np.clip(np.nan_to_num(partials), -0.9999, 0.9999)).tolist()
        blocks[block + 1] = np.convolve(ma_polynomial(theta), ma)[1:].tolist()
        return np.concatenate(blocks)

    def _with_cycles(self, parent: Orders) -> Iterator[Array]:
        """Starts that add the spectral bump, and the notch, best supported by the innovations."""
        innovations = self.likelihood.profile(parent, self.peaks[parent].point).innovations
        size = 2 * len(innovations)
        power = np.abs(np.fft.fft(innovations, size)) ** 2
        power /= power.mean()
        angles = 2 * np.pi * np.arange(size) / size

        def cycle(radius: float, angle: float) -> list[float]:
            return [1, -2 * radius * np.cos(angle), radius**2]

        for ar_radius, ma_radius in ((0.98, 0.9), (0.85, 0.98)):
            turn = np.exp(1j * angles)
            gain = np.abs((1 - ar_radius * turn) / (1 - ma_radius * turn)) ** 2
            # Whittle's approximation to the innovations' variance, for every frequency at once.
            left = np.fft.irfft(np.fft.rfft(power) * np.fft.rfft(gain), size)
            angle = angles[1 + left[1 : size // 2].argmin()]
            yield self._with_factors(parent, 0, cycle(ar_radius, angle), cycle(ma_radius, angle))


def _reducible(orders: Orders) -> list[int]:
    """The blocks to shorten in finding an order's parents."""
    crowded = orders.p + orders.q and math.prod(n + 1 for n in orders[:4]) > MOST_NESTED
    return [block for block in range(2 if crowded else 4) if orders[block]]


@cache
def _ancestry(orders: Orders) -> frozenset[Orders]:
    parents = (_without(orders, block) for block in _reducible(orders))
    return frozenset([orders]).union(*map(_ancestry, parents))


def _without(orders: Orders, *blocks: int) -> Orders:
    """The nested model with one coefficient fewer for each mention of a block."""
    return Orders(*(size - blocks.count(block) for block, size in enumerate(orders)))
