"""Set the figures printed in the course's sources beside the ones computed here."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from course_lib.locations import PUBLISHED
from course_lib.results.fit import Fit
from course_lib.results.least_squares_fit import OLSFit


def _quantities(fit: Fit) -> dict[str, float]:
    found = {"sigma2": fit.sigma2, "loglik": fit.llf, "aic": fit.aic}
    for prefix, values in (("", fit.params), ("se_", fit.bse), ("t_", fit.tvalues)):
        found |= values.add_prefix(prefix).to_dict()
        if "intercept" in values and fit.sample.y_name.endswith("*"):
            found[f"{prefix}intercept_star"] = values["intercept"]
    if isinstance(fit, OLSFit):
        found |= {
            "residual_se": np.sqrt(fit.sigma2),
            "df_resid": fit.nobs - len(fit.params),
            "r_squared": fit.rsquared,
            "adj_r_squared": fit.rsquared_adj,
            "f_statistic": fit.fvalue,
        }
    return found


def compare_published(
    example: str, computed: Fit | Mapping[str, float], show: Iterable[str] | None = None
) -> pd.DataFrame:
    """Check every printed figure of an example, and return "published" beside "computed here".

    Raises AssertionError if any differs by more than its tolerance. `show` picks the rows of the
    table that is returned; all of them are checked either way.
    """
    table = pd.read_csv(PUBLISHED, dtype={"printed": str}, encoding="utf-8")
    rows = table[table["example"] == example].set_index("quantity")
    if rows.empty:
        raise ValueError(
            f"No example {example!r}. Choose from {table['example'].unique().tolist()}."
        )
    found = _quantities(computed) if isinstance(computed, Fit) else dict(computed)
    values = pd.Series(found, dtype=float).reindex(rows.index)
    agrees = (values - rows["printed"].astype(float)).abs() <= rows["tolerance"]
    if not agrees.all():
        differences = pd.DataFrame({"published": rows["printed"], "computed": values})[~agrees]
        raise AssertionError(f"{example} differs from the published figures:\n{differences}")
    # Show the digits that were printed, but no more than one beyond the tolerance.
    printed = rows["printed"].str.partition(".")[2].str.len()
    digits = np.minimum(printed, 1 - np.floor(np.log10(rows["tolerance"]))).astype(int)
    shown = [f"{value:z.{places}f}" for value, places in zip(values, digits, strict=True)]
    result = pd.DataFrame({"published": rows["printed"], "computed here": shown})
    caption = f"all {len(rows)} agree" if len(rows) > 1 else "it agrees"
    return result.loc[list(rows.index if show is None else show)].rename_axis(
        index=None, columns=caption
    )
