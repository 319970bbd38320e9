"""A coefficient in the data's own terms."""

import numpy as np

from course_lib.guide.effects import Estimate
from course_lib.guide.study import Study
from course_lib.results.report import significant


class Wording:
    """Turns a coefficient into a sentence's parts, according to which side is in logs."""

    def __init__(self, study: Study, name: str, typical: float):
        x = study.X[name].dropna()
        self.in_percent = study.y.name in study.logs
        self.is_elasticity = self.in_percent and name in study.logs
        if name in study.logs:
            self.step, self.cause = float(np.log(1.01)), f"A 1% rise in {name}"
        elif set(x) == {0, 1}:
            self.step, self.cause = 1.0, f"A change in {name} from 0 to 1"
        elif x.std() < 0.2 or self.in_percent and not 1e-4 < abs(typical) < 0.5:
            # One unit would be far outside the data, or too little to see.
            self.step = 10 ** float(np.floor(np.log10(x.std())))
            self.cause = f"A rise of {self.step:g} in {name}"
        else:
            self.step, self.cause = 1.0, f"One more unit of {name}"
        if name in study.squares:
            self.cause += f", at its mean of {significant(study.in_units(name, x.mean()), 3)},"

    def amount(self, coefficient: float) -> str:
        change = coefficient * self.step
        with np.errstate(over="ignore"):
            shown = 100 * np.expm1(change) if self.in_percent else change
        if self.is_elasticity:
            shown = coefficient
        return f"{'+' * bool(shown > 0)}{significant(shown, 3)}{'%' * self.in_percent}"

    def with_interval(self, estimate: Estimate) -> str:
        value, reach = estimate
        ends = f"{self.amount(value - reach)} to {self.amount(value + reach)}"
        return f"{self.amount(value)} (95% interval {ends})"
