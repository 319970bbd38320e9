"""Judge many cells by a few. A million cells have only a handful of shapes, such as 11.11."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

DIGITS = str.maketrans("0123456789", "1" * 10)
Texts = Sequence[str] | np.ndarray
AT_A_TIME, SAMPLE = 100_000, 200


def by_shape(judge: Callable[[str], Any], texts: Texts) -> np.ndarray:
    """`judge` of each text, provided that it does not care which digit is which."""
    verdicts = []
    for start in range(0, len(texts), AT_A_TIME):
        shapes = "\0".join(texts[start : start + AT_A_TIME]).translate(DIGITS).split("\0")
        codes, distinct = pd.factorize(np.array(shapes, object))
        verdicts.append(np.array([*map(judge, distinct)])[codes])
    return np.concatenate(verdicts) if verdicts else np.empty(0, int)


def spread(items: Any) -> Any:
    """A few hundred of the items, evenly spaced from the first."""
    return items[:: max(len(items) // SAMPLE, 1)]
