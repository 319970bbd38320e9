"""The data sets that come with the course."""

import pandas as pd

from course_lib.data.time_grid import regular_grid
from course_lib.locations import DATA


def datasets() -> list[str]:
    """The names that `load` accepts."""
    return sorted(path.stem for path in DATA.glob("*.csv"))


def load(name: str) -> pd.DataFrame:
    """A bundled data set on a regular time index; `data/README.md` gives units and origins.

    >>> load("fish").shape
    (453, 2)
    """
    if str(name) not in datasets():
        raise ValueError(f"There is no data set {name!r}. Choose from: {', '.join(datasets())}.")
    frame = pd.read_csv(DATA / f"{name}.csv", index_col=0, encoding="utf-8")
    if not pd.api.types.is_integer_dtype(frame.index):
        frame.index = pd.to_datetime(frame.index)
    return frame.set_axis(regular_grid(frame.index))
