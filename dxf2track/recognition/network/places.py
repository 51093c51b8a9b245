"""The profile's say on the network: ends to join, places to part or smooth, and tracks to remove."""

import math
from typing import NamedTuple

from ...findings import Report
from ...geometry import Line, Segments, angle, cross, dot
from ...profile.settings import Join
from ..settings import EXACT, Settings, entry_at, report_unused
from .arms import Node, links_of

AT_END = 1.0  # m: a [[part]] this near to a branch's end means that end, not a cut in the line beside it
EASING = 10  # a step to the side is spread over so many times its width
GENTLE = 12.0  # degrees by which a branch may bend where it is run on to its line
SMOOTHED = 20.0  # m to each side of a kink: a corner of 20 degrees becomes a curve that trains can take
CURVE_STEP = 2.0  # degrees between the chords of a curve that closes a gap

End = tuple[int, int]  # a line, and 0 for its start or 1 for its other end


class Joined(NamedTuple):
    entry: Join
    at: complex  # where the end was taken to


class _Target(NamedTuple):
    at: complex
    onwards: complex | None  # the direction in which the track goes on, where it is another end


def join_ends(lines: list[Line], settings: Settings, report: Report) -> tuple[list[Line], list[Joined]]:
    """Runs the end nearest to each place on to the end or the line at `to`, or else to the next one there."""
    if not settings.profile.join:
        return lines, []
    lines, parted = part_ends(lines, settings, Report())  # an end that was cut free may be joined elsewhere
    joined = []
    for entry in settings.profile.join:
        ends = _ends_near(lines, settings.place(entry.at), entry.within)
        if not ends:
            report_unused(report, "join", entry.at, "end", entry.within)
            continue
        n, end = _facing(lines, ends, settings.place(entry.to)) if entry.to else ends[0]
        line = lines[n] if end else lines[n].reversed()
        target = _target(lines, (n, end), entry, settings)
        if target is None:
            report_unused(report, "join", entry.to or entry.at, "second line", entry.within)
            continue
        held = _nearest(lines, line.end(1), settings.reach, but=n) and line.end(1) not in parted
        extended = _run_on(line, target, _room_to_bend(lines, n, line, settings), exactly=bool(entry.to))
        if held and extended.project(line.end(1))[0] > settings.reach:
            message = f"{entry_at('join', entry.at)} takes an end away from the line that it met"
            report.add("closed-way", message, line.end(1))
        lines[n] = extended
        joined.append(Joined(entry, target.at))
    return lines, joined


def _facing(lines: list[Line], ends: list[End], aim: complex) -> End:
    """Of the ends on the nearest one's point, the one that heads for the aim."""
    point = lines[ends[0][0]].end(ends[0][1])
    there = [(n, end) for n, end in ends if abs(lines[n].end(end) - point) <= EXACT]
    return max(there, key=lambda each: dot(lines[each[0]].outward(each[1], AT_END), aim - point))


def _target(lines: list[Line], own: End, entry: Join, settings: Settings) -> _Target | None:
    point = lines[own[0]].end(own[1])
    aim = settings.place(entry.to) if entry.to else point
    others = [each for each in _ends_near(lines, settings.place(entry.to or entry.at), entry.within) if each != own]
    nearest = _nearest(lines, aim, entry.within, but=own[0])
    if others:
        n, end = _facing(lines, others, point)
        # A place that is right on a line means that line, though an end be near.
        if not (entry.to and nearest) or abs(lines[n].end(end) - aim) <= nearest[0] + AT_END:
            return _Target(lines[n].end(end), -lines[n].outward(end, AT_END))
    return _Target(lines[nearest[2]].at(nearest[1]), None) if nearest else None


def _room_to_bend(lines: list[Line], own: int, line: Line, settings: Settings) -> float:
    """How far back from its end a line can be bent without leaving a branch of its own behind."""
    ends = [each.end(end) for n, each in enumerate(lines) if n != own for end in (0, 1)]
    branches = line.length - Segments([line.points]).near(ends, settings.landing).along
    return float(branches[branches > settings.landing].min(initial=line.length / 2))


def _run_on(line: Line, target: _Target, room: float, exactly: bool) -> Line:
    """Bent over a good length, so that the end keeps its direction and no kink is made."""
    heading, way = line.outward(1, AT_END), target.at - line.end(1)
    aside, ahead = (abs(cross(heading, way)), dot(heading, way)) if exactly else (abs(way), 0.0)
    bend = angle(heading, way)
    on_a_curve = target.onwards is not None and bend * angle(way, target.onwards) > 0
    as_it_is = exactly and ahead > 0 and (abs(bend) <= GENTLE or on_a_curve)
    kept = line if as_it_is else line.cut(0, line.length - min(max(0.0, EASING * aside - ahead), room))
    points = _curve(line.end(1), heading, target) if as_it_is and ahead > AT_END else [target.at]
    points = [point for point in points if abs(point - kept.end(1)) > EXACT / 10]
    return Line([*kept.points, *points], [*kept.sources, *[line.sources[-1]] * len(points)])


def _curve(start: complex, heading: complex, target: _Target) -> list[complex]:
    """The points after `start` of a curve that leaves one end and reaches the other, each in its own direction."""
    if target.onwards is None:
        return [target.at]
    way = target.at - start
    steps = math.ceil((abs(angle(heading, way)) + abs(angle(way, target.onwards))) / CURVE_STEP)
    out, into = start + heading * abs(way) / 3, target.at - target.onwards * abs(way) / 3
    shares = (step / steps for step in range(1, steps))
    between = [
        start + (out - start) * 3 * t * (1 - t) ** 2 + (into - start) * 3 * t**2 * (1 - t) + way * t**3 for t in shares
    ]
    return [*between, target.at]


def check_joins(nodes: list[Node], joined: list[Joined], settings: Settings, report: Report) -> None:
    for entry, at in joined:
        if any(len(node.arms) == 1 and abs(node.at - at) <= settings.reach for node in nodes):
            message = (
                f"{entry_at('join', entry.at)} joins nothing: no train could take the corner, or the levels differ"
            )
            report.add("unused-override", message, at)


def part_ends(lines: list[Line], settings: Settings, report: Report) -> tuple[list[Line], list[complex]]:
    """The chains, cut where need be, and the ends that must stay free."""
    lines, parted = list(lines), []
    for entry in settings.profile.part:
        place = settings.place(entry.at)
        if ends := _ends_near(lines, place, min(AT_END, entry.within)):
            parted.append(lines[ends[0][0]].end(ends[0][1]))
            continue
        _, along, n = _nearest(lines, place, entry.within) or (0.0, 0.0, 0)
        if not 0 < along < lines[n].length:
            report_unused(report, "part", entry.at, "line to cut", entry.within)
            continue
        before, after = lines[n].cut(0, along), lines[n].cut(along, lines[n].length)
        lines[n : n + 1] = [Line.joined([after, before])] if lines[n].ring else [before, after]
        parted.append(before.end(1))
    return lines, parted


def remove_tracks(nodes: list[Node], settings: Settings, report: Report) -> None:
    """Each from one junction to the next, whatever lines it is drawn in."""
    entries = [entry for entry in settings.profile.track if entry.remove]
    links, gone = links_of(nodes) if entries else [], set()
    for entry in entries:
        nearest = _nearest([arm.line for arm in links], settings.place(entry.at), entry.within)
        if nearest is None:
            report_unused(report, "track", entry.at, "track", entry.within)
        else:
            gone |= {links[nearest[2]], links[nearest[2]].far}
    for arm in gone:
        arm.node.arms.remove(arm)


def smooth_kinks(nodes: list[Node], settings: Settings, report: Report) -> None:
    """A curve takes the place of the track round each place. It stops short of the junctions."""
    for entry in settings.profile.smooth:
        links = links_of(nodes)
        nearest = _nearest([arm.line for arm in links], settings.place(entry.at), entry.within)
        if nearest is None or not 0 < nearest[1] < links[nearest[2]].length:
            report_unused(report, "smooth", entry.at, "plain track", entry.within)
            continue
        arm, along = links[nearest[2]], nearest[1]
        line, reach = arm.line, min(SMOOTHED, 0.9 * along, 0.9 * (arm.length - along))
        before, after = line.cut(0, along - reach), line.cut(along + reach, line.length)
        curve = _curve(before.end(1), before.outward(1, AT_END), _Target(after.end(0), -after.outward(0, AT_END)))
        arm.line = arm.far.line = Line.joined([before, Line([before.end(1), *curve], before.sources[-1]), after])


def _ends_near(lines: list[Line], place: complex, reach: float) -> list[End]:
    ends = [(abs(line.end(end) - place), n, end) for n, line in enumerate(lines) if not line.ring for end in (0, 1)]
    return [(n, end) for _, n, end in sorted(each for each in ends if each[0] <= reach)]


def _nearest(lines: list[Line], place: complex, reach: float, but: int = -1) -> tuple[float, float, int] | None:
    """How far off the nearest line is, the place along it, and its number."""

    def may_be_near(line: Line) -> bool:
        return abs(line.end(0) - place) + abs(line.end(1) - place) <= line.length + 2 * reach

    found = [(*line.project(place), n) for n, line in enumerate(lines) if n != but and may_be_near(line)]
    return min((each for each in found if each[0] <= reach), default=None)
