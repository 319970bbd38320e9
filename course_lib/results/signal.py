"""The part of y that the inputs explain, in one form that covers every estimator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.signal import lfilter

from course_lib.data.inputs import Array
from course_lib.series.filters import apply_polynomial


@dataclass(frozen=True, eq=False)
class Response:
    """numerator(B) / denominator(B) applied to one column of X, measured from `level`."""

    column: int
    numerator: Array
    denominator: Array = field(default_factory=lambda: np.ones(1))
    level: float = 0.0
    at_rest: bool = False

    def __call__(self, X: Array) -> Array:
        """NaN wherever the numerator needs a value of x that is not known."""
        past = len(self.numerator) if self.at_rest else 0
        x = np.concatenate([np.zeros(past), X[:, self.column] - self.level])
        driven = apply_polynomial(self.numerator, x)[past:]
        if len(self.denominator) == 1:
            return driven
        return lfilter([1.0], self.denominator, np.nan_to_num(driven)) + 0 * driven


@dataclass(frozen=True, eq=False)
class Signal:
    """feedback(B)·y = constant + drift·t + Σ responses + Σ start-up transients + η.

    Each transient is a denominator and the pulses, on the sample's rows, that set it going.
    """

    constant: float
    drift: float
    responses: Sequence[Response]
    transients: Sequence[tuple[Array, Array]] = ()
    feedback: Array = field(default_factory=lambda: np.ones(1))

    @classmethod
    def linear(cls, beta: Mapping[str, float], names: Sequence[str]) -> "Signal":
        """A plain regression; `names` are the columns of X, and `beta` may hold more."""
        responses = [Response(j, np.array([beta[name]])) for j, name in enumerate(names)]
        added = [0.0 if name in names else beta.get(name, 0.0) for name in ("intercept", "drift")]
        return cls(added[0], added[1], responses)

    def __call__(self, X: Array) -> Array:
        """The right-hand side without η. X starts with the sample, and may run past its end."""
        total = self.constant + self.drift * np.arange(1.0, len(X) + 1)
        for response in self.responses:
            total += response(X)
        for denominator, pulses in self.transients:
            total += lfilter([1.0], denominator, np.pad(pulses, (0, len(X) - len(pulses))))
        return total
