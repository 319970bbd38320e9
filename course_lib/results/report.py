"""How a fit shows itself, as plain text and as HTML.

Everything is rounded to the digits that the data support, which also keeps a stored notebook the
same from one machine's linear algebra to another's.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from course_lib.series.process import Process

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def listed(items: Sequence[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def significant(value: float, digits: int = 4) -> str:
    if not math.isfinite(value) or value == 0 or not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _to_match(value: float, se: float) -> str:
    """A value to the place of its standard error's third digit."""
    if not 1e-6 <= se < 1e9:
        return significant(value)
    return f"{value:z.{max(2 - math.floor(math.log10(se)), 0)}f}"


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _signed_sum(terms: Iterable[tuple[float, str]]) -> str:
    text = "".join(
        f" {'−' if value < 0 else '+'} {significant(abs(value), 3)}{name}" for value, name in terms
    )
    return text.removeprefix(" + ") if text.startswith(" +") else text.replace(" − ", "−", 1)


def _power(lag: int) -> str:
    return "" if lag == 0 else "B" + (str(lag).translate(SUPERSCRIPTS) if lag > 1 else "")


def polynomial(coefficients: Iterable[float], period: int = 1) -> str:
    """c₀ + c₁Bᵐ + … in brackets."""
    terms = [(value, _power(lag * period)) for lag, value in enumerate(coefficients)]
    return f"({_signed_sum(terms).replace('1.00 ', '1 ', terms[0][0] == 1)})"


def linear_terms(params: pd.Series) -> list[tuple[float, str]]:
    special = {"intercept": "", "drift": "·t"}
    return [(value, special.get(name, f"·{name}")) for name, value in params.items()]


def regression_equation(
    y_name: str, terms: list[tuple[float, str]], more: Iterable[str] = ()
) -> str:
    return f"{y_name} = " + " + ".join([*filter(None, [_signed_sum(terms)]), *more, "η"])


def transfer_term(delta: Iterable[float], omega: list[float], delay: int, name: str) -> str:
    below = f"/{polynomial([1, *(-value for value in omega)])}" if omega else ""
    return f"{polynomial(delta)}{below}·{_power(delay)}{'·' * bool(delay)}{name}"


def error_equation(arma: pd.Series, process: Process) -> str:
    def factor(block: str, sign: int, period: int) -> str:
        values = [
            sign * value for name, value in arma.items() if name.rstrip("0123456789") == block
        ]
        return polynomial([1, *values], period) if values else ""

    left = factor("ar", -1, 1) + factor("sar", -1, process.period) + "(1 − B)" * process.d
    left += f"(1 − {_power(process.period)})" * process.seasonal_d
    return f"{left}η = {factor('ma', 1, 1)}{factor('sma', 1, process.period)}w"


@dataclass(frozen=True, repr=False, eq=False)
class Report:
    title: str
    equations: list[str]
    table: pd.DataFrame
    statistics: dict[str, str]
    doubts: list[str]

    def _rounded(self) -> pd.DataFrame:
        rows = [
            [_to_match(estimate, se), _to_match(se, se), f"{t:z.2f}", p_value(p)]
            + [_to_match(end, se) for end in interval]
            for estimate, se, t, p, *interval in self.table.itertuples(index=False)
        ]
        frame = pd.DataFrame(rows, self.table.index, self.table.columns)
        return frame.rename(columns={"se": "s.e."}).replace("nan", "–")

    def _footer(self) -> list[str]:
        statistics = ", ".join(f"{name} = {value}" for name, value in self.statistics.items())
        return [statistics, *(f"Caution: {doubt}" for doubt in self.doubts)]

    def __repr__(self) -> str:
        table = [self._rounded().to_string()] if len(self.table) else []
        return "\n".join([self.title, *self.equations, *table, *self._footer()])

    def _repr_html_(self) -> str:
        equations, footer = (
            "<br>".join(map(escape, lines)) for lines in (self.equations, self._footer())
        )
        table = self._rounded().to_html(border=0) if len(self.table) else ""
        page = f"<p><b>{escape(self.title)}</b><br>{equations}</p>{table}<p>{footer}</p>"
        return f"<div>{inert(page)}</div>"


def inert(html: str) -> str:
    """HTML in which a pair of dollar signs cannot start a formula: each sits in its own element."""
    return html.replace("$", "<span>$</span>")
