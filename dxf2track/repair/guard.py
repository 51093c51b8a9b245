"""Judges a repaired copy by reading it again: it must have lost its findings, gained none, and changed nowhere else."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import shapely

from ..findings import Finding
from ..revisions import Change, compare
from ..yard import Yard

SAME_PLACE = 1.0  # m between two readings' places for one finding
SAME_GUESS = 0.01  # of a schematic's scale
REACH = 60.0  # m from a repair to what it may change: a turnout is shorter, even with a branch that stopped short


class Verdict(NamedTuple):
    sound: bool
    blamed: set[Finding]  # the repairs that lie by what is wrong; there may be none


def judge(before: Yard, after: Yard, repaired: list[Finding], handles: dict[str, str]) -> Verdict:
    """`handles` has each entity's handle in the copy, which is another where the file has none of its own."""
    if (before.schematic, before.scale) != (after.schematic, after.scale) or _rescaled(before, after):
        return Verdict(False, set())
    lost, gained = _compared(before, after, handles)
    stayed = [finding for finding in repaired if finding not in lost]
    wrong = [_place(finding) for finding in gained]
    wrong += [_in_drawing(change.at, after) for change in _unasked(before, after, repaired)]
    blamed = _beside(repaired, filter(None, wrong), REACH / before.metres_per_unit)
    return Verdict(not stayed and not wrong, {*stayed, *blamed})


def _rescaled(before: Yard, after: Yard) -> bool:
    """A schematic's scale follows from its lines, and so shifts a little with any repair."""
    return not math.isclose(before.metres_per_unit, after.metres_per_unit, rel_tol=SAME_GUESS * before.schematic)


def _unasked(before: Yard, after: Yard, repaired: list[Finding]) -> list[Change]:
    """The changes to the yard that no repair accounts for. What reading had mended already accounts for none."""
    misses = shapely.MultiPoint([(f.x, f.y) for f in repaired if f.severity != "info" and f.x is not None])

    def is_beside_a_miss(change: Change) -> bool:
        lines = [shapely.LineString([_in_drawing(point, after) for point in line]) for line in change.lines]
        places = [_in_drawing(change.at, after), *lines]
        return bool(shapely.dwithin(misses, places, REACH / after.metres_per_unit).any())

    def takes_a_switch(change: Change) -> bool:
        """A turnout whose legs are cut short by the plan's border looks just like a bend with an overshoot."""
        gone = (change.change, change.what) == ("removed", "switch")
        return gone and before.switch_by_id[change.old[0]].kind != "crossing"

    changes = compare(before, after).changes
    return [change for change in changes if takes_a_switch(change) or not is_beside_a_miss(change)]


def _in_drawing(at: complex, yard: Yard) -> shapely.Point:
    return shapely.Point(at.real / yard.metres_per_unit, at.imag / yard.metres_per_unit)


def _place(finding: Finding) -> shapely.Point | None:
    return None if finding.x is None else shapely.Point(finding.x, finding.y)


def _compared(before: Yard, after: Yard, handles: dict[str, str]) -> tuple[set[Finding], list[Finding]]:
    """The findings that are lost and those that are gained. Messages do not count, as made ids shift."""
    waiting: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    by_place: dict[tuple[str, str, float | None, float | None], list[Finding]] = defaultdict(list)
    for finding in before.findings:
        by_place[finding.code, finding.severity, finding.x, finding.y].append(finding)
    moved = []
    for finding in after.findings:
        if same := by_place[finding.code, finding.severity, finding.x, finding.y]:
            same.pop()
        else:
            moved.append(finding)
    for (code, severity, _, _), findings in by_place.items():
        waiting[code, severity] += findings
    gained, reach = [], SAME_PLACE / before.metres_per_unit
    for finding in moved:
        others = waiting[finding.code, finding.severity]
        near = (other for other in others if _apart(other, finding) <= reach)
        # A finding about a whole track or part is placed at its middle, which a repair may shift.
        shifted = (
            other
            for other in others
            if not other.repairs and not set(finding.handles).isdisjoint(map(handles.get, other.handles))
        )
        if old := next(near, None) or next(shifted, None):
            others.remove(old)
        else:
            gained.append(finding)
    return {finding for findings in waiting.values() for finding in findings}, gained


def _apart(first: Finding, second: Finding) -> float:
    if first.x is None or second.x is None:
        return float("inf")
    return abs(complex(first.x - second.x, (first.y or 0) - (second.y or 0)))


def _beside(repaired: list[Finding], places: Iterable[shapely.Geometry], reach: float) -> list[Finding]:
    """For each place, the nearest repair within reach."""
    tree = shapely.STRtree([_place(finding) for finding in repaired])
    return [repaired[number] for place in places for number in tree.query_nearest(place, reach).tolist()]
