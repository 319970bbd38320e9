"""A file as a grid of text, with what each cell appears to hold."""

import unicodedata
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course_lib.data.reading import numbers
from course_lib.data.reading.shapes import by_shape
from course_lib.data.reading.times import looks_like_time

# PLAIN is a number that Python reads as it stands.
EMPTY, MISSING, PLAIN, NUMBER, TIME, WORD, SENTENCE, UNTIDY = range(8)
SPACES = " "
# Full-width figures become ordinary ones, and a space of no width goes.
PLAINER = str.maketrans("０１２３４５６７８９．－", "0123456789.-", "\u200b")


def tidy(text: str) -> str:
    """Single plain spaces inside, none outside, and accents in one standard form."""
    return " ".join(unicodedata.normalize("NFC", text).translate(PLAINER).split())


def kind_of(text: str) -> int:
    if numbers.PLAIN.fullmatch(text):
        return PLAIN
    if text != tidy(text):
        return UNTIDY
    if not text or numbers.MISSING.fullmatch(text):
        return MISSING if text else EMPTY
    if looks_like_time(text):
        return TIME
    if numbers.readings(text) or numbers.BOUND.fullmatch(text):
        return NUMBER
    return SENTENCE if text.count(" ") > 1 else WORD


@dataclass(frozen=True)
class Cells:
    """Three arrays of one shape: each cell's text, its kind, and its line in the file."""

    text: np.ndarray
    kind: np.ndarray
    line: np.ndarray

    @classmethod
    def of(cls, text: Any, line: Any) -> "Cells":
        flat = np.array(text, object, order="F").ravel(order="F")
        kind, filled = np.zeros(len(flat), np.int8), flat != ""
        kind[filled] = by_shape(kind_of, flat[filled])
        untidy = kind == UNTIDY
        flat[untidy] = np.array([*map(tidy, flat[untidy])], object)
        kind[untidy] = by_shape(kind_of, flat[untidy]).clip(max=SENTENCE)
        grid, kinds = (each.reshape(np.shape(text), order="F") for each in (flat, kind))
        return cls(grid, kinds, np.broadcast_to(np.asarray(line, np.int32), grid.shape))

    def __getitem__(self, key: Any) -> "Cells":
        return Cells(self.text[key], self.kind[key], self.line[key])

    def __len__(self) -> int:
        return len(self.text)

    @property
    def transposed(self) -> "Cells":
        return Cells(self.text.T, self.kind.T, self.line.T)

    @property
    def is_filled(self) -> np.ndarray:
        return self.kind > EMPTY

    @property
    def is_number(self) -> np.ndarray:
        return (self.kind == PLAIN) | (self.kind == NUMBER)

    @property
    def is_value(self) -> np.ndarray:
        return (self.kind >= PLAIN) & (self.kind <= TIME)

    @property
    def is_words(self) -> np.ndarray:
        return self.kind >= WORD

    @property
    def lengths(self) -> np.ndarray:
        """Of each row, as far as its last filled cell."""
        filled = self.is_filled
        return (filled.shape[1] - filled[:, ::-1].argmax(axis=1)) * filled.any(axis=1)

    def usual(self, counts: np.ndarray) -> int:
        """The median of a count for each row, in which a row has a vote for each of its values."""
        votes = np.bincount(counts, self.is_value.sum(axis=1)).cumsum()
        return int(np.searchsorted(votes, votes[-1] / 2, "right").clip(max=len(votes) - 1))


@dataclass
class Sheet:
    """A workbook has no `sep` or `lines`. `aligned` has the lines that were split by position."""

    cells: Cells
    remarks: list[str]
    sep: str = ""
    lines: list[str] = field(default_factory=list)
    aligned: list[int] = field(default_factory=list)

    @property
    def is_comment(self) -> np.ndarray:
        first = self.cells[:, 0]
        comment, marks = first.is_words, ("#", "%") if self.sep == SPACES else "#"
        comment[comment] = [text.startswith(marks) for text in first.text[comment]]
        return comment

    def written(self, row: int) -> str:
        """A row as it stands in the file."""
        cells = self.cells[row]
        return self.lines[cells.line[0] - 1] if self.lines else " ".join(cells.text)
