"""A one-line progress count that appears only when the work turns out to be slow."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
PATIENCE_SECONDS = 2.0
# Set while notebooks are stored or checked, so that their output does not depend on the machine.
QUIET = "COURSE_NO_PROGRESS"


def progress(items: Sequence[Item], what: str) -> Iterator[Item]:
    started, shown = time.monotonic(), False
    for done, item in enumerate(items):
        if time.monotonic() - started > PATIENCE_SECONDS and QUIET not in os.environ:
            print(f"\r{what}: {done} of {len(items)}", end="", file=sys.stderr, flush=True)
            shown = True
        yield item
    if shown:
        print(f"\r{what}: {len(items)} of {len(items)}", file=sys.stderr)
