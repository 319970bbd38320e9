"""The results of the least-squares estimators."""

from dataclasses import dataclass

import numpy as np

from course_lib.data.inputs import Array
from course_lib.results.fit import Fit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OLSFit(Fit):
    """A `Fit` with `rsquared`, `rsquared_adj` and `fvalue`; `sigma2` is RSS / `df_resid`.

    As in R, a model without an intercept measures R² from zero rather than from the mean.
    """

    rsquared: float
    rsquared_adj: float
    fvalue: float
    design: Array  # an orthonormal basis of the regressors, for the residual tests
    lagged: bool = False

    def _statistics(self) -> dict[str, str]:
        return {**super()._statistics(), "R²": f"{self.rsquared:.4f}"}

    def _coefficient_uncertainty(self, future: Array) -> Array | float:
        if self.lagged:
            return 0.0
        rows = np.column_stack([np.ones((len(future), len(self.params) - future.shape[1])), future])
        return rows @ self.covariance @ rows.T
