"""The part of y that the inputs explain, in one form that covers every estimator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.signal import lfilter

from course_lib.data.inputs import Array
from course_lib.series.filters import apply_polynomial, backshift


@dataclass(frozen=True, eq=False)
class Response:
    """numerator(B) / denominator(B) applied to one column of X, measured from `level`.

    `above` and `below` name the coefficient at each lag of the numerator and of the denominator.
    """

    column: int
    numerator: Array
    denominator: Array = field(default_factory=lambda: np.ones(1))
    level: float = 0.0
    at_rest: bool = False
    above: Mapping[int, str] = field(default_factory=dict)
    below: Mapping[int, str] = field(default_factory=dict)

    def __call__(self, X: Array) -> Array:
        """NaN wherever the numerator needs a value of x that is not known."""
        past = len(self.numerator) if self.at_rest else 0
        x = np.concatenate([np.zeros(past), X[:, self.column] - self.level])
        driven = apply_polynomial(self.numerator, x)[past:]
        if len(self.denominator) == 1:
            return driven
        return lfilter([1.0], self.denominator, np.nan_to_num(driven)) + 0 * driven

    def slopes(self, X: Array) -> dict[str, Array]:
        """The response's derivative in each of its coefficients."""
        slopes, total = {}, self.denominator.sum()
        for lag, name in self.above.items():
            slopes[name] = replace(self, numerator=backshift(lag))(X) + self.level / total
        for lag, name in self.below.items():
            delayed = lfilter(backshift(lag), self.denominator, np.nan_to_num(self(X)))
            slopes[name] = delayed + self.level * self.numerator.sum() / total**2
        return slopes


@dataclass(frozen=True, eq=False)
class Signal:
    """feedback(B)·y = constant + drift·t + Σ responses + Σ start-up transients + η.

    Each transient is a denominator and the pulses, on the sample's rows, that set it going.
    `feedback_names` names the coefficient at each lag of y.
    """

    constant: float
    drift: float
    responses: Sequence[Response]
    transients: Sequence[tuple[Array, Array]] = ()
    feedback: Array = field(default_factory=lambda: np.ones(1))
    feedback_names: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def linear(cls, beta: Mapping[str, float], names: Sequence[str]) -> "Signal":
        """A plain regression; `names` are the columns of X, and `beta` may hold more."""
        responses = [
            Response(j, np.array([beta[name]]), above={0: name}) for j, name in enumerate(names)
        ]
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

    def slopes(self, X: Array, y: Array) -> dict[str, Array]:
        """The slope of y's prediction in each coefficient: in a linear model, its regressor."""
        slopes = {"intercept": np.ones(len(y)), "drift": np.arange(1.0, len(y) + 1)}
        for lag, name in self.feedback_names.items():
            slopes[name] = apply_polynomial(backshift(lag), y)
        for response in self.responses:
            slopes |= response.slopes(X)
        return slopes
