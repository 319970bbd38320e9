"""A coefficient in the data's own terms."""

import numpy as np

from course_lib.guide.effects import Estimate
from course_lib.guide.studies import Study
from course_lib.results.report import significant

# With y in logs, a coefficient outside this range is too small or too large to read per unit.
READABLE = (1e-4, 0.5)
NARROW = 0.2  # an input with a smaller standard deviation never moves by a whole unit


def number(value: float, signed: bool = False, digits: int = 3) -> str:
    """To so many significant digits, with commas in the thousands."""
    text = significant(value, digits)
    if 999.5 <= abs(value) < 1e15:
        decimals = len(text.partition(".")[2]) if "e" not in text else 0
        text = f"{float(f'{value:.{digits}g}'):,.{decimals}f}"
    return f"+{text}" if signed and value > 0 else text.replace("-", "−", 1)


def digits_for(value: float, reach: float) -> int:
    """Three digits, or as many more as it takes to show the width of the interval."""
    if not 0 < reach < abs(value) < np.inf:
        return 3
    return int(np.clip(np.floor(np.log10(abs(value) / reach)) + 2, 3, 8))


def periods(count: int) -> str:
    return "1 period" if count == 1 else f"{count} periods"


class Wording:
    """Turns a coefficient into a sentence's parts, according to which side is in logs.

    With no input named, the coefficient is a whole change in the response.
    """

    def __init__(self, study: Study, name: str | None = None, typical: float = 0.0):
        self.in_percent = study.y.name in study.logs
        self.is_elasticity = self.in_percent and name in study.logs
        self.step, self.cause = 1.0, ""
        if name is not None:
            self.step, self.cause = self._rise(study, name, typical)
        if name in study.squares:
            self.cause += (
                f", near its mean of {number(study.in_units(name, study.X[name].mean()))},"
            )

    def _rise(self, study: Study, name: str, typical: float) -> tuple[float, str]:
        x = study.X[name].dropna()
        if name in study.categories:
            column, level, base = study.categories[name]
            return 1.0, f"A change in {column} from {base} to {level}"
        if name in study.logs:
            return float(np.log(1.01)), f"A 1% rise in {name}"
        if set(x) == {0, 1}:
            return 1.0, f"A change in {name} from 0 to 1"
        if x.std() < NARROW or self.in_percent and not READABLE[0] < abs(typical) < READABLE[1]:
            step = 10 ** float(np.floor(np.log10(x.std())))
            return step, f"A rise of {step:g} in {name}"
        return 1.0, f"One more unit of {name}"

    def amount(self, coefficient: float, digits: int = 3) -> str:
        if self.is_elasticity:
            return f"{number(coefficient, True, digits)}%"
        if self.in_percent:
            # A larger exponent would overflow, and says no more.
            return f"{number(100 * np.expm1(min(coefficient * self.step, 50)), True, digits)}%"
        return number(coefficient * self.step, True, digits)

    def with_interval(self, estimate: Estimate) -> str:
        value, reach = estimate
        digits = digits_for(value, reach)
        low, middle, high = (self.amount(value + side * reach, digits) for side in (-1, 0, 1))
        return f"{middle} (95% interval {low} to {high})"
