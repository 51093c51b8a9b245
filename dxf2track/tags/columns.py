"""Many records of one type as a table: a row for each record, and a column for each group code."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .table import Floats, Integers, Tags

SUBCLASS = 100
FIRST_XDATA_CODE = 1000


def spread(starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """All numbers of some ranges in a row, and for each the range that it is from."""
    sizes = stops - starts
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(rows)) + (starts - (np.cumsum(sizes) - sizes))[rows], rows


@dataclass
class Columns:
    """Reading a column marks as `odd` each row whose value is not plain: it is no number, or stands twice."""

    tags: Tags
    numbers: Integers  # of the tags in the file
    rows: Integers  # of each of those tags
    codes: Integers
    odd: np.ndarray

    @classmethod
    def of(cls, tags: Tags, starts: Integers, stops: Integers) -> "Columns":
        numbers, rows = spread(starts, stops)
        return cls(tags, numbers, rows, tags.codes[numbers], np.zeros(len(starts), bool))

    def __len__(self) -> int:
        return len(self.odd)

    def subclass(self, number: int) -> "Columns":
        """The tags after so many subclass markers, and all those of records that have none."""
        counts = self.count(SUBCLASS)
        passed = np.cumsum(self.codes == SUBCLASS) - (np.cumsum(counts) - counts)[self.rows]
        kept = (passed == number) | (counts[self.rows] == 0)
        return Columns(self.tags, self.numbers[kept], self.rows[kept], self.codes[kept], self.odd)

    def allow(self, codes: Collection[int]) -> None:
        """Marks the rows that have any other code, but for extended data."""
        for code in self._present.difference(codes):
            if code < FIRST_XDATA_CODE:
                self.odd[self.rows[self.find(code)]] = True

    def find(self, code: int) -> Integers:
        """The places in `numbers` and `rows` of the tags with a code."""
        return np.flatnonzero(self.codes == code) if code in self._present else self.rows[:0]

    def count(self, code: int) -> Integers:
        return np.bincount(self.rows[self.find(code)], minlength=len(self))

    def values(self, places: Integers) -> Floats:
        values = self.tags.numbers(self.numbers[places])
        senseless = ~np.isfinite(values)
        self.odd[self.rows[places[senseless]]], values[senseless] = True, 0
        return values

    def number(self, code: int, default: float = 0.0) -> Floats:
        column = np.full(len(self), default, float)
        if code in self._present:
            places = self._single(code)
            column[self.rows[places]] = self.values(places)
        return column

    def whole(self, code: int, default: int = 0) -> Integers:
        return self.number(code, default).clip(-(2**31), 2**31).astype(int)

    def text(self, code: int, default: str = "") -> list[str]:
        places = self._single(code)
        return self._texts(places, default)

    def last_text(self, code: int) -> list[str]:
        return self._texts(self.find(code), "")

    def points(self, code: int) -> tuple[Integers, np.ndarray]:
        """The places of all points with this code for x, and those points in plan as complex numbers."""
        places, ys = self.find(code), self.find(code + 10)
        if not np.array_equal(places + 1, ys):
            self.odd[self.rows[np.setxor1d(places, ys - 1)]] = True
            places = np.intersect1d(places, ys - 1)
        points = np.empty(len(places), complex)
        points.real, points.imag = self.values(places), self.values(places + 1)
        return places, points

    def point(self, code: int) -> tuple[np.ndarray, Floats]:
        """Each row's point in plan, and its z."""
        column, (places, points) = np.zeros(len(self), complex), self.points(code)
        column[self.rows[places]] = points
        self._single(code)
        zs = self.find(code + 20)
        self.odd[self.rows[zs[self.codes[zs - 1] != code + 10]]] = True
        return column, self.number(code + 20)

    @cached_property
    def _present(self) -> set[int]:
        return set(np.flatnonzero(np.bincount(self.codes)).tolist())

    def _single(self, code: int) -> Integers:
        places = self.find(code)
        rows = self.rows[places]
        self.odd[rows[1:][rows[1:] == rows[:-1]]] = True
        return places

    def _texts(self, places: Integers, default: str) -> list[str]:
        column = np.full(len(self), default, object)
        column[self.rows[places]] = np.array(self.tags.texts(self.numbers[places]), object)
        return column.tolist()
