"""One regression problem, and how each of the three programs fits it."""

import shutil
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

import course_lib as cl


@dataclass
class Case:
    kind: str
    y: np.ndarray
    X: np.ndarray
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int] = (0, 0, 0, 0)
    search: bool = False


def mortality() -> tuple[np.ndarray, np.ndarray]:
    data = cl.load("mortality")
    temp = data["tempr"] - data["tempr"].mean()
    X = np.column_stack([1970 + data.index / 52, temp, temp**2, data["part"]])
    return data["cmort"].to_numpy(), X


def with_course_lib(case: Case) -> cl.Fit:
    with warnings.catch_warnings(action="ignore", category=cl.FitWarning):
        return cl.arima_errors(case.y, case.X, case.order, case.seasonal)


def with_statsmodels(case: Case) -> Any:
    X = case.X if case.X.size else None
    with warnings.catch_warnings(action="ignore"):
        return ARIMA(case.y, X, order=case.order, seasonal_order=case.seasonal).fit()


def with_r(cases: list[Case], repeats: int = 1) -> pd.DataFrame:
    """R's log-likelihood, coefficients and best time for each case, timed inside R."""
    if not shutil.which("Rscript"):
        sys.exit("This benchmark needs R with the forecast package, and Rscript on the PATH.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        listed = [(*case.order, *case.seasonal, int(case.search)) for case in cases]
        pd.DataFrame(listed, columns=[*"pdqPDQs", "search"]).to_csv(folder / "cases.csv")
        for i, case in enumerate(cases):
            table = pd.DataFrame(np.column_stack([case.y, case.X]))
            table.to_csv(folder / f"{i}.csv", index=False, na_rep="NA")
        script = Path(__file__).with_name("r_arima.R")
        subprocess.run(["Rscript", script, folder, str(repeats)], check=True)
        return pd.read_csv(folder / "r.csv", dtype={"coefficients": str})
