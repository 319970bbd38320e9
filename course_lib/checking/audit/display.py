"""The audit's table as it is shown, with its verdict in words."""

import textwrap
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from course_lib.results.report import inert, listed, p_value

COLUMNS = ["pvalue", "flagged", "advice", "test"]
NEAR_MISS, WIDTH = 0.05, 92
# One fault can raise several flags. Mending those that come first here often clears the others.
MENDING_ORDER = ["break", "unit root", "drift", "curve", "omitted lags", "autocorrelation"]
NEED_NO_TEST = ["drift", "short sample"]
BEYOND_IT = "a missing variable, feedback within one period, errors in x, a seasonal unit root"


class Audit(pd.DataFrame):
    """A DataFrame that shows its advice in full, and a verdict on whichever rows it has."""

    @property
    def _constructor(self) -> type["Audit"]:
        return Audit

    @property
    def status(self) -> pd.Series:
        """For each row: "flagged", "noted" (found, with nothing to mend), "near miss" or ""."""
        result = pd.Series("", self.index)
        for name, (pvalue, flagged, advice, _) in self[COLUMNS].iterrows():
            if flagged:
                result[name] = "flagged"
            elif advice:
                result[name] = "noted"
            elif pvalue > NEAR_MISS if name == "unit root" else pvalue < NEAR_MISS:
                result[name] = "near miss"
        return result

    @property
    def verdict(self) -> str:
        """What the rows come to, in words."""
        status, sentences = self.status, list(self.attrs.get("remarks", []))
        failed = [name for name in status.index[status == "flagged"] if name != "short sample"]
        if failed:
            sentences.append(f"The model fails on {listed(failed)}.")
            first = [name for name in MENDING_ORDER if name in failed]
            if len(failed) > 1 and first:
                sentences.append(f"Start with {first[0]}, then audit again.")
        else:
            sentences.append("These checks find nothing to mend, which does not prove the model.")
        if near := list(status.index[status == "near miss"]):
            sentences.append(f"It only just passes on {listed(near)}.")
        if status.get("short sample") == "flagged":
            sentences.append("The sample is so short that a fault could easily be missed.")
        if not failed:
            # A drift goes untested only when the model has one.
            untested = self.index[self["pvalue"].isna()].drop(NEED_NO_TEST, errors="ignore")
            sentences.append(f"Not checked: {', '.join([*untested, BEYOND_IT])}.")
        return " ".join(sentences)

    def brief(self) -> "Audit":
        """The same table, shown without its advice."""
        table = self.copy()
        table.attrs["brief"] = True
        return table

    def _rows(self) -> list[tuple[str, str, str, str, str]]:
        rows = []
        for (name, row), status in zip(self.iterrows(), self.status, strict=True):
            shown = "–" if np.isnan(row["pvalue"]) else p_value(row["pvalue"])
            advice = "" if self.attrs.get("brief") else row["advice"]
            rows.append((str(name), row["test"], shown, status, advice))
        return rows

    def _is_whole(self) -> bool:
        """Slices and sums of an audit keep its class, and may no longer be audits."""
        if list(self.columns) != COLUMNS or not self.index.is_unique or not len(self):
            return False
        return self["flagged"].dtype == bool and self["pvalue"].dtype == float

    def __repr__(self) -> str:
        if not self._is_whole():
            return super().__repr__()
        rows = [("check", "test", "p", "", ""), *self._rows()]
        lines = ["{:<19}{:<24}{:>7}  {:<9}  {}".format(*row).rstrip() for row in rows]
        return "\n".join([*lines, textwrap.fill(self.verdict, WIDTH)])

    def _repr_html_(self) -> Any:
        if not self._is_whole():
            return super()._repr_html_()
        left, lines = 'style="text-align:left"', []
        for name, test, shown, status, advice in self._rows():
            said = f"<b>{status.capitalize()}.</b> {_with_code(advice)}" if status else ""
            lines.append(
                f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(test)}</td>"
                f"<td>{escape(shown)}</td><td {left}>{said}</td></tr>"
            )
        head = f"<th {left}>check</th><th {left}>test</th><th>p</th><th {left}>finding</th>"
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(lines)}</tbody></table>"
        return f"<div>{inert(f'{table}<p>{escape(self.verdict)}</p>')}</div>"


def _with_code(text: str) -> str:
    parts = escape(text).split("`")
    return "".join(f"<code>{part}</code>" if i % 2 else part for i, part in enumerate(parts))
