"""Marks that touch the track as a branch would: barbs, ticks, leaders, hatching. None holds a vehicle clear."""

import numpy as np

from ...geometry import (
    Array,
    Line,
    Sketch,
    angle,
    close_pairs,
    components,
    cross,
    facing,
    far_end,
    line_of,
    recurring,
    side_of,
    slope,
)
from ...yard.railway import CLEAR, SIDING, SPACING, TURNOUT_ANGLE, VEHICLE
from ..marks import MAX_MARK, Marks
from ..settings import EXACT, HABIT, IN_LINE, MOSTLY, Settings
from .breaks import MAX_BREAK

BARB_SPREAD = (18.0, 130.0)  # degrees between the two barbs of an arrow
SAME_LENGTH = 0.03  # relative
LEADER = 100.0  # m: no leader is longer
RUNG = 0.6 * SPACING  # m: a crossover spans more than this, and hatching less
TICK = 0.4 * SPACING  # m: a shorter run beside a track is a serif, however it lies
HATCH_PITCH = 0.35 * SPACING  # m between hatch lines, at most
STEEP_BAR = 48.0  # degrees: a short line that meets a track so steeply closes a wedge
EDGE = 0.05  # m from the box round all the track: what ends there was cut off
UNDERLINED = 0.55  # of a shelf's length, taken by the text that stands on it


def barbs(lines: list[Line], sketch: Sketch) -> Array:
    """Two equal short lines that spread from one tip to nowhere."""
    short = (sketch.lengths < MAX_MARK) & (sketch.per_line(sketch.continued) < 2)
    ends = np.flatnonzero(np.repeat(short, 2))
    first, second, _ = close_pairs(sketch.ends[ends], sketch.ends[ends], EXACT)
    first, second = ends[first], ends[second]
    spread = np.abs(np.angle(sketch.outward[first] * sketch.outward[second].conj(), deg=True))
    lengths = sketch.lengths[line_of(first)], sketch.lengths[line_of(second)]
    equal = np.abs(lengths[0] - lengths[1]) <= SAME_LENGTH * lengths[0]
    to_nowhere = ~sketch.continued[far_end(first)] & ~sketch.continued[far_end(second)]
    pair = equal & to_nowhere & (spread >= BARB_SPREAD[0]) & (spread <= BARB_SPREAD[1])
    found = sketch.per_line(sketch.any_of(first[pair])) > 0
    # Drawn in one stroke, they are a V.
    for number in np.flatnonzero(short).tolist():
        if len(points := lines[number].points) == 3:
            back, on = points[0] - points[1], points[2] - points[1]
            equal_arms = abs(abs(back) - abs(on)) <= SAME_LENGTH * abs(on)
            found[number] |= equal_arms and abs(angle(back, on)) <= BARB_SPREAD[1]
    return found


def hatching(sketch: Sketch) -> Array:
    """Short straight lines side by side, as in a hatched wedge or a row of sleepers."""
    segments = sketch.segments
    gentle = np.abs(sketch.turn.real) > np.cos(np.radians(TURNOUT_ANGLE))
    goes_on = sketch.per_line(sketch.any_of(sketch.smooth.point[sketch.ahead & ~sketch.behind & gentle])) > 0
    numbers = np.flatnonzero((np.diff(segments.first) == 1) & (sketch.lengths < 2 * SPACING) & ~goes_on)
    own = segments.first[numbers]
    middles, ways = (segments.start[own] + segments.stop[own]) / 2, segments.direction[own]
    first, second, _ = close_pairs(middles, middles, HATCH_PITCH)
    parallel = np.abs(cross(ways[first], ways[second])) < np.radians(IN_LINE / 2)
    beside = parallel & (np.abs(cross(ways[first], middles[second] - middles[first])) > EXACT)
    group = components(len(numbers), first[beside], second[beside])
    found = np.zeros(len(sketch.lengths), bool)
    found[numbers] = np.bincount(group)[group] > HABIT
    return found


def twigs(runs: list[Line], sketch: Sketch, in_block: Array, marks: Marks, settings: Settings) -> Array:
    """The runs that hang on others and are marks. `in_block` ones belong to a switch block, and stay."""
    landed = sketch.per_line(sketch.continued)
    hosts = np.full(len(sketch.ends), -1)  # the longest run that each end lies on
    order = np.argsort(sketch.lengths[sketch.smooth.line], kind="stable")
    hosts[sketch.smooth.point[order]] = sketch.smooth.line[order]
    loose = ~in_block & (sketch.lengths < LEADER) & np.array([not run.ring for run in runs], bool)
    carried = np.zeros(len(runs))  # the longest run that branches off each
    np.maximum.at(carried, sketch.smooth.line, sketch.lengths[line_of(sketch.smooth.point)])
    found = np.zeros(len(runs), bool)
    dangling = np.flatnonzero(loose & (landed == 1) & (carried < np.minimum(sketch.lengths, VEHICLE)))
    alike = recurring(sketch.lengths[dangling], sketch.lengths[dangling] * SAME_LENGTH)
    going_on = _ends_that_go_on(sketch)
    for number, count in zip(dangling.tolist(), alike.tolist()):
        side = int(sketch.continued[2 * number + 1])
        run = runs[number].reversed() if side else runs[number]
        if not going_on[2 * number + 1 - side]:
            found[number] = _is_mark(run, runs[hosts[2 * number + side]], count >= HABIT, marks, settings)
    rungs = np.flatnonzero(loose & (landed == 2) & (sketch.lengths < 2 * SPACING))
    found[_bars(rungs, runs, hosts, settings)] = True
    tick = (sketch.lengths < TICK) & (sketch.lengths > settings.reach)  # a mere scrap is reported as one, later
    return found | (loose & (landed > 0) & tick & ~_bridging(sketch))


def _bridging(sketch: Sketch) -> Array:
    """Runs that go on where another stops."""
    return (
        sketch.per_line(sketch.any_of(sketch.smooth.point[sketch.ahead & ~sketch.behind & _host_is_longer(sketch)])) > 1
    )


def _host_is_longer(sketch: Sketch) -> Array:
    return sketch.lengths[sketch.smooth.line] >= TICK


def _ends_that_go_on(sketch: Sketch) -> Array:
    """Free ends at the edge of the plan, or with more track in line beyond a gap."""
    low, high = sketch.segments.bounds
    long = sketch.lengths >= min(SIDING, sketch.lengths.max())
    x, y, free = sketch.ends.real, sketch.ends.imag, sketch.free
    at_edge = np.zeros(len(x), bool)
    for values, limit in (
        (x, low.real[long].min()),
        (x, high.real[long].max()),
        (y, low.imag[long].min()),
        (y, high.imag[long].max()),
    ):
        cut = np.abs(values - limit) <= EDGE
        at_edge |= cut & (np.count_nonzero(cut) > 1)
    gaps = facing(sketch.ends[free], sketch.outward[free], MAX_BREAK / 2, IN_LINE)
    first, second = free[gaps.first], free[gaps.second]
    runs = sketch.over_component(sketch.lengths)
    real = (np.maximum(sketch.lengths[line_of(first)], sketch.lengths[line_of(second)]) >= VEHICLE) & (
        runs[line_of(second)] >= VEHICLE
    )
    return at_edge | sketch.any_of(np.concatenate((first[real], second[real])))


def _is_mark(run: Line, host: Line, recurs: bool, marks: Marks, settings: Settings) -> bool:
    """`run` starts on its host."""
    tip, outward = run.end(1), run.direction(run.length)
    clearance, _ = host.project(tip)
    steep = slope(run.direction(0), host.direction(host.project(run.end(0))[1])) > TURNOUT_ANGLE and not settings.model
    if clearance >= CLEAR / 2 and marks.bar_at(tip, outward) and run.length >= SPACING / 2:
        return False
    if settings.schematic:
        return (
            run.length < SPACING or (run.length < VEHICLE and (recurs or clearance < CLEAR)) or _underlines(run, marks)
        )
    if run.length < VEHICLE or (run.length < SIDING and clearance < CLEAR):
        return recurs or steep
    return steep and len(run.points) <= 3 and (recurs or run.length < SIDING or has_text_at_tip(run, marks))


def has_text_at_tip(run: Line, marks: Marks) -> bool:
    return any(text.distance(run.end(1)) <= 2 * text.height for text in marks.writing(run.end(1), LEADER / 2))


def _underlines(run: Line, marks: Marks) -> bool:
    """Whether its last piece is the shelf of a leader."""
    shelf = Line(run.points[-2:])
    if len(run.points) == 2:
        return (
            run.length < 3 * SPACING and has_text_at_tip(run, marks) and not marks.bar_at(run.end(1), run.direction(0))
        )
    return len(run.points) == 3 and any(
        shelf.project(text.at)[0] <= 1.5 * text.height and text.width >= UNDERLINED * shelf.length
        for text in marks.writing(shelf.at(shelf.length / 2), shelf.length / 2 + SPACING)
    )


def _bars(rungs: Array, runs: list[Line], hosts: Array, settings: Settings) -> list[int]:
    """A rung goes over from one line to another and on the same way. A slip's curve turns the same way twice."""
    found = []
    for number in rungs.tolist():
        run, turns, spans = runs[number], [], []
        for end in (2 * number, 2 * number + 1):
            host, way = runs[hosts[end]], run.direction(run.length * side_of(end))
            along = host.direction(host.project(run.end(side_of(end)))[1])
            turns.append(cross(along, way) * np.sign((along * way.conjugate()).real))
            spans.append(host.project(run.end(1 - side_of(end)))[0])
        flattest, steepest = sorted(np.degrees(np.arcsin(np.minimum(np.abs(turns), 1))))
        goes_over = turns[0] * turns[1] > 0 and flattest > IN_LINE and steepest > TURNOUT_ANGLE
        # A schematic's tracks may be far closer in one place than elsewhere. The legs of a wedge are never parallel.
        between_tracks = settings.schematic and steepest - flattest < IN_LINE and min(spans) > RUNG * MOSTLY
        if (
            min(spans) < RUNG
            and not (between_tracks and steepest <= settings.max_turn)
            and (goes_over or steepest > STEEP_BAR)
        ):
            found.append(number)
    return found
