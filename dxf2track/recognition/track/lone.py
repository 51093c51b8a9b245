"""Lines that fork nowhere: a through track with no switch, or a frame, a platform edge, a kilometre line."""

import numpy as np

from ...geometry import Array, Line, Segments, Sketch, close_pairs, cross, facing, line_of
from ...yard.railway import BESIDE, CLEAR, SIDING, SPACING, TURNOUT_ANGLE, VEHICLE
from .. import words
from ..ink.model import CORNER
from ..marks import MAX_MARK, Marks
from ..marks.model import SQUARE
from ..sections import distances_from, share
from ..settings import HABIT, IN_LINE, MOSTLY, Settings
from .breaks import MAX_BREAK
from .scenery import CLUTTERED
from .twigs import has_text_at_tip

THROUGH = 0.6  # of the station's length: an unjoined line beside it that is so long is a through track
OTHER_RAILWAY = 250.0  # m: a line that crosses the tracks and is shorter than this is a kilometre line or a road
NEXT_TRACK = (0.7 * SPACING, 1.6 * SPACING)  # m
LEGEND_LINE = 0.15  # of the station's length: the line in a legend is shorter
PURE = 0.7  # of a layer's lines, in the network: with less, it holds other things too
FLATTEST_BRANCH = 0.3  # degrees at which a branch leaves


def sort_lone_lines(
    runs: list[Line], sketch: Sketch, in_block: Array, outlines: float, marks: Marks, settings: Settings
) -> tuple[Array, Array]:
    """Masks of the runs that are track, and of those that might be. `outlines` is the length of closed shapes."""
    lengths, total = sketch.lengths, sketch.over_component(sketch.lengths)
    forked = sketch.over_component(sketch.forks) > 0
    network = forked & (total >= min(SIDING, total.max()))
    minor = network & (total < total[network].max(initial=0))
    with_marks_only = sketch.over_component(lengths >= VEHICLE) < 2  # as a fence with its crosses
    network &= ~(_in_one_line(sketch, minor) | (minor & with_marks_only))
    framing = _framing(runs, sketch, network, total)
    network &= ~framing
    loose = sketch.over_component(~in_block) > 0
    lone = ~network & ~framing & (total >= min(VEHICLE, total.max())) & (loose | ~network.any())
    aimed = sketch.over_component(_aimed(sketch, network | lone, settings))
    # A piece between two gaps is short or bent, but both its ends point at track.
    between = (aimed >= 2) & ~framing & (total > 10 * settings.reach) & (loose | forked)
    slip_mark = _beside_a_crossing(sketch, ~network & (total <= MAX_MARK) & (aimed >= 2))
    lone, between, doubtful = lone & ~slip_mark, between & ~slip_mark, np.zeros(len(runs), bool)
    if not network.any():
        return lone | between, doubtful
    track, unaimed = sketch.segments.only(network), lone & (aimed == 0)
    distance = distances_from(track, sketch.segments, BESIDE, unaimed)
    hugging = share(distance < CLEAR * (MOSTLY if settings.schematic else 1)) >= MOSTLY
    spaced, beside = share((distance >= NEXT_TRACK[0]) & (distance <= NEXT_TRACK[1])), share(np.isfinite(distance)) > 0
    crossing = _crossing(sketch, network) & unaimed if unaimed.any() else unaimed
    cluttered = outlines + lengths[framing].sum() > CLUTTERED * lengths[network].sum()
    low, high = track.bounds
    extent = abs(complex(high.real.max() - low.real.min(), high.imag.max() - low.imag.min()))
    through, small = lengths >= THROUGH * extent, (lengths <= LEGEND_LINE * extent) & ~beside
    of_layer = _layers_in_network(runs, sketch, network, marks, settings)
    heading = _heading_for(track, sketch)
    for number in np.flatnonzero(unaimed).tolist():
        run, mixed = runs[number], cluttered or of_layer[number] < PURE
        if crossing[number] and spaced[number] >= MOSTLY and of_layer[number] > 0:
            continue  # a track that meets the others only at crossings or slips
        if crossing[number]:
            lone[number] = not (mixed or crossing.sum() >= HABIT) and _may_be_a_branch(run, sketch, number, marks)
            doubtful[number] = not lone[number] and run.length >= OTHER_RAILWAY and crossing.sum() < HABIT
        elif hugging[number] or _is_dimension(run, marks) or (small[number] and _is_sample(run, marks)):
            lone[number] = False
        elif mixed or settings.schematic:
            a_through_track = through[number] and (spaced[number] > 0 or not mixed)
            a_siding = spaced[number] >= MOSTLY and heading[number] and _has_a_stop(run, marks)
            lone[number] = of_layer[number] > 0 and (a_through_track or a_siding)
            doubtful[number] = not lone[number] and run.length >= SIDING and beside[number]
    remnant = (aimed > 0) & ~slip_mark & ~framing & loose & (lengths >= SPACING) & (total == lengths) & (of_layer > 0)
    return network | lone | between | (remnant & _goes_on(sketch, network)), doubtful


def _in_one_line(sketch: Sketch, among: Array) -> Array:
    """A leader with a tick along it, or two that overlap, seem to fork. But they never part."""
    found = np.zeros(len(among), bool)
    for part in np.unique(sketch.component[among]).tolist():
        own = np.flatnonzero(sketch.component == part)
        longest = own[np.argmax(sketch.lengths[own])]
        ends = sketch.ends[np.concatenate((2 * own, 2 * own + 1))]
        found[own] = np.ptp(cross(sketch.outward[2 * longest], ends - ends[0])) < CLEAR / 2
    return found


def _layers_in_network(runs: list[Line], sketch: Sketch, network: Array, marks: Marks, settings: Settings) -> Array:
    """For each run, the share of its layer's lines that is in the network. A layer called track counts as pure."""
    strokes = marks.ink.strokes  # what bridges a break is no stroke of the ink, and has a higher number
    names = [strokes[min(*run.sources, len(strokes) - 1)].style.layer for run in runs]
    layers, layer = np.unique(names, return_inverse=True)
    shares = np.bincount(layer, sketch.lengths * network) / np.bincount(layer, sketch.lengths)
    called = [settings.given or words.weight(name) > 1 or len(layers) == 1 for name in layers.tolist()]
    return np.where(called, 1.0, shares)[layer]


def _beside_a_crossing(sketch: Sketch, short: Array) -> Array:
    """Those of the short lines that lie beside the point where two others cross, as the mark of a slip does."""
    found, segments = np.zeros(len(short), bool), sketch.segments
    if short.any():
        own, other = segments.crossings()
        across = cross(segments.direction[own], segments.direction[other])
        along = cross(segments.start[other] - segments.start[own], segments.direction[other]) / across
        middles, _ = segments.locate(np.flatnonzero(short), sketch.lengths[short] / 2)
        near, _, _ = close_pairs(middles, segments.start[own] + segments.direction[own] * along, SPACING / 2)
        found[np.flatnonzero(short)[near]] = True
    return found


def _heading_for(track: Segments, sketch: Sketch) -> Array:
    """Lines that would meet the track within a siding's length, if they were drawn on."""
    hits = track.ahead(sketch.ends[sketch.free], sketch.outward[sketch.free], SIDING)
    return sketch.per_line(sketch.any_of(sketch.free[hits.point])) > 0


def _has_a_stop(run: Line, marks: Marks) -> bool:
    return any(marks.bar_at(run.end(end), run.outward(end, 1)) for end in (0, 1))


def _goes_on(sketch: Sketch, network: Array) -> Array:
    """Lines that are dead in line with a free end of the network."""
    free = sketch.free[sketch.lengths[line_of(sketch.free)] >= SPACING]
    gaps = facing(
        sketch.ends[free],
        sketch.outward[free],
        MAX_BREAK * network[line_of(free)],
        FLATTEST_BRANCH,
        bend=FLATTEST_BRANCH,
    )
    return sketch.per_line(sketch.any_of(free[gaps.second])) > 0


def _framing(runs: list[Line], sketch: Sketch, network: Array, total: Array) -> Array:
    """Lines that end squarely on each other, or turn corners: frames, tables, buildings."""
    after, turn = sketch.segments.corners()
    corners = np.bincount(sketch.segments.line[after[np.abs(turn) > CORNER]], minlength=len(runs))
    square = sketch.square.where(~network[sketch.square.line] & (total[sketch.square.line] >= VEHICLE / 2))
    square = square.where(total[square.line] >= np.minimum(VEHICLE, total[line_of(square.point)] / 4))
    boxed = sketch.over_component(sketch.per_line(sketch.any_of(square.point))) >= 2
    ring = np.array([run.ring for run in runs], bool)
    # The double rule of a table may seem to fork, but it ends on other rules at every end.
    open_ends = sketch.per_line(~sketch.continued & ~sketch.any_of(square.point))
    ruled = boxed & (sketch.over_component(open_ends) == 0) & (sketch.over_component(sketch.forks) < HABIT)
    outline = (ring & ((corners > 0) | (total < 4 * SIDING))) | (sketch.over_component(corners) >= 2)
    return np.where(network, ruled & (total < total[network].max(initial=0)), boxed | outline)


def _aimed(sketch: Sketch, track: Array, settings: Settings) -> Array:
    """For each line, how many of its ends just miss other track and point along it, or face one of its ends."""
    free, component = sketch.free, sketch.component
    miss = SPACING / 3 if settings.schematic else settings.profile.limits.miss
    first, second, _ = close_pairs(sketch.ends[free], sketch.ends[free], miss)
    first, second = free[first], free[second]
    opposed = (sketch.outward[first] * sketch.outward[second].conj()).real < -np.cos(np.radians(TURNOUT_ANGLE))
    aside = cross(sketch.outward[first], sketch.ends[second] - sketch.ends[first])
    close = opposed & (np.abs(aside) < miss / 2)
    long = free[sketch.lengths[line_of(free)] >= SPACING]
    gaps = facing(sketch.ends[long], sketch.outward[long], MAX_BREAK, IN_LINE / 2)
    forked = sketch.over_component(sketch.forks) > 0
    near = np.concatenate((first[close], long[gaps.first], long[gaps.second]))
    far = np.concatenate((second[close], long[gaps.second], long[gaps.first]))
    counts = np.where(np.arange(len(far)) < close.sum(), track[line_of(far)], (track & forked)[line_of(far)])
    aimed = sketch.any_of(near[counts & (component[line_of(near)] != component[line_of(far)])])
    hits = sketch.segments.near(sketch.ends[free], miss / 2)
    slopes, end = sketch.segments.slopes(hits, sketch.outward[free]), free[hits.point]
    other = track[hits.line] & (component[hits.line] != component[line_of(end)])
    aimed |= sketch.any_of(
        end[other & (slopes < settings.max_turn) & (slopes > FLATTEST_BRANCH) & ~_crossing_at(sketch, end, hits.line)]
    )
    return sketch.per_line(aimed)


def _crossing_at(sketch: Sketch, ends: Array, hosts: Array) -> Array:
    """A short slash across a track ends near it, but is not meant for it."""
    return (
        (sketch.lengths[line_of(ends)] < VEHICLE)
        & (sketch.lengths[hosts] >= VEHICLE)
        & (sketch.per_line(sketch.continued)[line_of(ends)] == 0)
    )


def _crossing(sketch: Sketch, network: Array) -> Array:
    """Lines that cross the network steeply, or end squarely on it."""
    segments = sketch.segments
    own, other = segments.crossings()
    steep = np.abs(cross(segments.direction[own], segments.direction[other])) > np.sin(np.radians(TURNOUT_ANGLE))
    crosses = np.bincount(segments.line[own[steep & network[segments.line[other]]]], minlength=len(network)) > 0
    return crosses | (sketch.per_line(sketch.any_of(sketch.square.point[network[sketch.square.line]])) > 0)


def _may_be_a_branch(run: Line, sketch: Sketch, number: int, marks: Marks) -> bool:
    """A single long line at an odd angle is kept, so that the checks speak of it."""
    if has_text_at_tip(run, marks) or has_text_at_tip(run.reversed(), marks):
        return run.length >= OTHER_RAILWAY and len(run.points) > 2
    meeting = sketch.square.where(line_of(sketch.square.point) == number)
    askew = (sketch.segments.slopes(meeting, sketch.outward) < SQUARE).any()
    return run.length >= (SIDING if askew else OTHER_RAILWAY)


def _is_sample(run: Line, marks: Marks) -> bool:
    """A straight line with its meaning written after it, as in a legend."""
    for end in (0, 1) if len(run.points) == 2 else ():
        for text in marks.writing(run.end(end), run.length + SIDING):
            ahead = (text.at - run.end(end)) / run.outward(end, 1)
            if ahead.real > 0 and abs(ahead.imag) <= text.height and text.distance(run.end(end)) <= 6 * text.height:
                return True
    return False


def _is_dimension(run: Line, marks: Marks) -> bool:
    """A straight line with a tick or an arrowhead at each end and a figure at its middle."""
    ends_marked = all(marks.around(run.end(end), 0.1, 0.3, min(VEHICLE, run.length / 2)) for end in (0, 1))
    middle = run.at(run.length / 2)
    figure = any(text.distance(middle) <= 2 * text.height for text in marks.writing(middle, BESIDE))
    return len(run.points) == 2 and ends_marked and figure
