"""An invented hump yard: reception, sorting and departure groups in a row, and an engine line round them."""

from collections.abc import Iterator
from itertools import count

from .sheet import SPACING, Sheet

BUNDLE = 8  # tracks on one ladder
LADDER, LEAD = 7.5, 3.0  # metres along for each metre across: a bundle's ladder, and the lead to the bundles
LENGTH = 5900


def draw() -> Sheet:
    sheet, numbers = Sheet("Hump yard"), map(str, count(1))
    sheet.line([0, LENGTH])
    _group(sheet, numbers, "R", 300, 1700, bundles=1)
    _group(sheet, numbers, "S", 1950, 3750, bundles=3)
    _group(sheet, numbers, "D", 4000, 5600, bundles=2)
    low = -135j
    sheet.track([0, 1750, 1750 + 135 * LEAD + low, 3950 - 135 * LEAD + low, 3950, LENGTH], next(numbers), next(numbers))
    for name, at in {"West": 120, "Hump": 1850, "Engine line": 2850 + low, "Lead": 3850, "East": 5780}.items():
        sheet.name(name, at)
    sheet.signal("H", 1800, 1)
    sheet.box(1840 + 8j, 1865 + 18j)
    return sheet


def _group(sheet: Sheet, numbers: Iterator[str], letter: str, west: float, east: float, bundles: int) -> None:
    """Bundles on both sides of the through line. Every track is a loop between two ladders."""

    def loop(base: complex, start: float, stop: float, rise: complex, slope: float) -> None:
        """Leaves the level line through `base` at both ends, and runs `rise` beside it."""
        run = abs(rise) * slope
        corners = [start - 50, start, start + run + rise, stop - run + rise, stop, stop + 50]
        sheet.track([base + corner for corner in corners], next(numbers), next(numbers))

    def rung(base: complex, start: float, stop: float, rise: complex, slope: float) -> None:
        """Leaves a loop's two diagonals at `rise`."""
        run = abs(rise) * slope
        corners = [start, start + run + rise, stop - run + rise, stop]
        sheet.track([base + corner for corner in corners], next(numbers), next(numbers))

    for side, inset in ((1j * SPACING, 0), (-1j * SPACING, 35)):
        start, stop = west + inset, east - inset
        if bundles > 1:
            loop(0, start, stop, side * BUNDLE * (bundles - 1), LEAD)
        for bundle in range(bundles):
            base = side * BUNDLE * bundle
            if 0 < bundle < bundles - 1:
                rung(0, start, stop, base, LEAD)
            shift = abs(base) * LEAD + (90 if bundles > 1 else 0)
            loop(base, start + shift, stop - shift, side * (BUNDLE - 1), LADDER)
            for row in range(1, BUNDLE - 1):
                rung(base, start + shift, stop - shift, side * row, LADDER)
    rows = range(BUNDLE * bundles - 1, -BUNDLE * bundles, -1)
    for number, row in enumerate(rows, 1):
        sheet.name(f"{letter}{number}", (west + east) / 2 + row * SPACING * 1j)
