"""How large a file may be. Each limit is checked before the work that it bounds."""

LIMITS = {"MB": 20, "rows": 1_048_576, "columns": 10_000, "cells": 5_000_000, "MB unzipped": 100}


def require_within(unit: str, size: float) -> None:
    if size > LIMITS[unit]:
        raise ValueError(
            f"The file is too large: the limit is {LIMITS[unit]:,} {unit}. Save just the rows and "
            "columns that you need, or read it with pandas."
        )


def require_size(rows: int, columns: int) -> None:
    for unit, size in ("rows", rows), ("columns", columns), ("cells", rows * columns):
        require_within(unit, size)
