"""Recognise an index that means time without having a time's type."""

import numpy as np
import pandas as pd

from course_lib.data.reading.times import looks_like_time, parse_times
from course_lib.data.time_grid import require_distinct


def as_times(index: pd.Index) -> pd.Index:
    """Dates or numbers for labels that stand for them; any other index as it is."""
    if isinstance(index, pd.MultiIndex):
        return _from_levels(index)
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(list(index), name=index.name)
    if isinstance(index, pd.IntervalIndex):
        return index.left.rename(index.name)
    if not pd.api.types.is_string_dtype(index.dtype) or not len(index):
        return index
    kind = pd.api.types.infer_dtype(index)
    if kind in ("date", "datetime"):
        zoned = getattr(index[0], "tzinfo", None) is not None
        return pd.to_datetime(index, utc=zoned)
    if kind == "string":
        return _from_text(index)
    return pd.Index(list(index), name=index.name, tupleize_cols=False)


def _from_text(index: pd.Index) -> pd.Index:
    texts = [str(text).strip().lower() for text in index]
    if not all(text.isdecimal() for text in texts):
        numbers = pd.to_numeric(texts, errors="coerce")
        if np.isfinite(numbers).all():
            return pd.Index(numbers, name=index.name)
        odd = [text for text in texts if not looks_like_time(text)]
        if len(odd) > len(texts) / 2:
            return index
        if odd:
            raise ValueError(f"The index has {odd[0]!r} among its dates. Mend or remove that row.")
    try:
        return parse_times(texts, list(range(len(texts))), None, None)[0].rename(index.name)
    except ValueError:
        raise ValueError(
            f"The index holds dates as text, such as {index[0]!r}, that are ambiguous or cannot "
            "all be read. Convert it with pd.to_datetime(index, format=...)."
        ) from None


def _from_levels(index: pd.MultiIndex) -> pd.Index:
    require_distinct(index)
    levels = [as_times(index.get_level_values(j)) for j in range(index.nlevels)]
    levels = [level for level in levels if level.nunique() > 1] or levels[-1:]
    if len(levels) == 1:
        return levels[0]
    if len(levels) == 2 and all(map(pd.api.types.is_integer_dtype, levels)):
        year, part = (level.to_numpy() for level in levels)
        if part.min() == 1 and part.max() in (4, 12) and year.min() >= 1000:
            parts = {"year": year, "month": (part - 1) * 12 // part.max() + 1, "day": 1}
            return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(parts)))
    raise ValueError(
        "The index has several levels, so it may hold several series. Pick one series, and index "
        "it by time alone; or use .reset_index(drop=True) if the rows are consecutive."
    )
