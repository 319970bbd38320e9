"""How often 95% intervals for the slope cover it, with the company's 20 values of x.

python -m benchmarks.small_sample [--repeats N]

The errors are simulated AR(1).
"""

import argparse
import time
import warnings

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.progress import progress


def coverage(phi: float, repeats: int) -> dict[str, float]:
    x, hits, seconds = cl.load("company")["industry"], [], 0.0
    errors = cl.simulate_arima(len(x), phi, paths=repeats, seed=1).T
    for each in progress(list(errors), f"φ = {phi}"):
        fit, started = cl.arima_errors(x + each, x), time.process_time()
        intervals = fit.conf_int(), fit.small_sample_intervals()
        seconds += time.process_time() - started
        hits.append(
            [ends["lower"]["industry"] < 1 < ends["upper"]["industry"] for ends in intervals]
        )
    usual, ours = 100 * np.mean(hits, axis=0)
    return {"conf_int": usual, "small_sample_intervals": ours, "seconds": seconds / repeats}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=400)
    repeats = parser.parse_args().repeats
    warnings.simplefilter("ignore", cl.FitWarning)
    print(pd.DataFrame({phi: coverage(phi, repeats) for phi in (0, 0.63, 0.9)}).T.round(2))


if __name__ == "__main__":
    main()
