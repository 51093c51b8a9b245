"""Lines in other styles than the track's that are track all the same: links, sidings and crossovers."""

from dataclasses import dataclass

import numpy as np

from ...geometry import Array, Line, Sketch, close_pairs, facing, line_of
from ...yard.railway import BESIDE, CLEAR, SIDING, SPACING, TURNOUT_ANGLE, USUAL_SPACING, VEHICLE
from .. import words
from ..ink import Ink
from ..sections import distances_from, share
from ..settings import EXACT, IN_LINE, MOSTLY, Settings
from .breaks import MAX_BREAK
from .model import LeftOut

MAX_ROUNDS = 5  # a siding may hang on another; real plans settle in two
COPY = 0.8  # of its length, on top of the track: such a line adds nothing to it
PARTLY = 0.2  # of its length
FLAT_TURNOUT = 7.0  # degrees: 1 in 8
ONE_PLACE = 1.0  # m within which two ends touch the track at one place


@dataclass(frozen=True)
class _Contacts:
    """For each line, how the lines that it hangs together with meet the track."""

    takes_over: Array  # how many free ends of the track they go on from
    places: Array  # at how many places they touch it
    exact: Array  # how many of their free ends lie right on it
    landed: Array  # how many lie near enough to join it, at a switch's angle
    tangent: Array  # how many all but touch it, as flatly as only a turnout does
    aimed: Array  # how many lie on it, just miss it or face one of its ends
    where: Array  # one such place, or NaN


def with_guests(ink: Ink, track: Array, others: Array, long: Array, settings: Settings) -> tuple[Array, list[LeftOut]]:
    """The mask `track` with those of `others` that belong to it, and the doubtful ones among the rest."""
    left_out: list[LeftOut] = []
    for _ in range(MAX_ROUNDS):
        own = Sketch(ink.segments.only(track, settings.scale.factors), settings.reach, settings.max_turn)
        at_ends = others & ~track & _in_styles_at_ends(ink, others & ~track, own, settings)
        lines, legs = others & ~track & (long | at_ends) & ~ink.is_leg, at_ends & ink.is_leg
        admitted, left_out = _judge(ink, own, track, lines, settings) if lines.any() else (lines, [])
        if legs.any() and not admitted.any():  # only where no drawn line will do
            admitted, _ = _judge(ink, own, track, legs, settings)
        if not admitted.any():
            break
        track = track | admitted
    return track, left_out


def _in_styles_at_ends(ink: Ink, others: Array, own: Sketch, settings: Settings) -> Array:
    """Short lines matter only in a style of which one starts where the track stops."""
    ends, _ = ink.segments.only(others, settings.scale.factors).ends()
    _, near, _ = close_pairs(own.ends[own.free], ends, settings.landing)
    return np.isin(ink.style, ink.style[others][line_of(near)])


def _judge(ink: Ink, own: Sketch, track: Array, candidates: Array, settings: Settings) -> tuple[Array, list[LeftOut]]:
    numbers, style = np.flatnonzero(candidates), ink.style[candidates]
    sketch = Sketch(ink.segments.only(candidates, settings.scale.factors), settings.reach, settings.max_turn)
    lengths, runs = sketch.lengths, sketch.over_component(sketch.lengths)
    contacts = _contacts(sketch, own, settings)
    distance = distances_from(own.segments, sketch.segments, BESIDE, (runs >= SIDING) | (contacts.aimed > 0))

    def runs_at(least: float, most: float, part: float = MOSTLY) -> Array:
        return sketch.over_component(share((distance >= least) & (distance <= most)) * lengths) / runs >= part

    hugging, spaced, beside = runs_at(0, CLEAR), runs_at(CLEAR, USUAL_SPACING[1]), runs_at(CLEAR, BESIDE)
    layers = {ink.styles[n].layer for n in np.unique(ink.style[track & (ink.symbol < 0)]).tolist()}
    same_layer = np.array([each.layer in layers for each in ink.styles])[style]
    weights = np.array([words.weight(each.layer) for each in ink.styles])[style]
    drawn = np.bincount(ink.style, ink.segments.totals * (ink.is_line | ink.is_leg))[style] * settings.scale.metres

    def typical(of_lines: Array) -> Array:
        """In a style that holds much else, a line may end on the track by chance."""
        return np.bincount(style, lengths * of_lines)[style] >= MOSTLY * drawn

    near, leg = contacts.aimed > 0, ink.is_leg[candidates]
    copy = sketch.over_component(share(distance <= 2 * settings.reach) * lengths) / runs >= COPY
    link = (contacts.takes_over > 0) & (contacts.places > 1) & ~copy
    shortest = VEHICLE if settings.schematic else SIDING
    crossover = (contacts.exact > 1) & ~hugging & (runs >= SPACING) & (weights >= 1) & ~leg
    crossover &= typical(near) | same_layer | (weights > 1)
    plausible = ~hugging & (runs >= shortest) & ~leg
    hinted = typical(near) & (beside | ~np.bool_(settings.schematic)) | (beside & (same_layer | (weights > 1)))
    goes_on = (contacts.takes_over > 0) & (weights >= 1)
    siding = plausible & (((contacts.exact > 0) & beside) | (near & (weights >= 1) & hinted) | goes_on)
    siding |= plausible & (contacts.tangent > 0) & (weights >= 1) & (runs >= 2 * SIDING)
    admitted = np.zeros(len(candidates), bool)
    admitted[numbers] = link | crossover | siding
    forked = sketch.over_component(sketch.forks) > 0
    # A siding leaves the track at a switch's angle and then keeps a track's spacing, whatever its layer is called.
    branches = (near & spaced & (weights >= 1)) | ((contacts.landed > 0) & runs_at(CLEAR, USUAL_SPACING[1], PARTLY))
    touching = ((contacts.exact > 0) & same_layer) | branches
    suspect = (weights > 1) | (spaced & (same_layer | typical(spaced))) | (forked & typical(forked)) | touching
    left_out = []
    doubtful = plausible & (((runs >= SIDING) & (weights >= 1) & suspect) | branches) & ~admitted[numbers]
    for n in np.flatnonzero(doubtful).tolist():
        stroke, meets = ink.strokes[numbers[n]], complex(contacts.where[n]) if branches[n] else None
        left_out.append(LeftOut(Line(settings.scale.points(stroke)), stroke, "look like track", meets))
    return admitted, left_out


def _contacts(sketch: Sketch, own: Sketch, settings: Settings) -> _Contacts:
    component, count = sketch.component, int(sketch.component.max()) + 1
    miss = settings.landing if settings.schematic else max(settings.profile.limits.miss, settings.reach)
    steepest = settings.max_turn if settings.schematic else TURNOUT_ANGLE
    free = sketch.free
    hits = own.segments.near(sketch.ends[free], miss)
    hits = hits.where(own.over_component(own.lengths)[hits.line] >= VEHICLE)  # and not a tick
    slopes = own.segments.slopes(hits, sketch.outward[free])
    aimed = free[hits.point[slopes <= steepest]]
    exact = np.unique(free[hits.point[(slopes <= steepest) & (hits.distance <= EXACT)]])
    landed = free[hits.point[(slopes <= settings.max_turn) & (hits.distance <= settings.landing)]]
    stops = own.free[own.over_component(own.lengths)[line_of(own.free)] >= VEHICLE]
    over = sketch.segments.near(own.ends[stops], settings.landing)
    forwards = (own.outward[stops][over.point] * sketch.segments.direction[over.segment].conj()).real
    room = np.where(forwards > 0, sketch.lengths[over.line] - over.along, over.along)
    goes_on = (np.abs(forwards) >= np.cos(np.radians(settings.max_turn))) & (room > sketch.lengths[over.line] / 100)
    over = over.where(goes_on)
    touched = np.concatenate((sketch.ends[landed], own.ends[stops][over.point]))
    owners = component[np.concatenate((line_of(landed), over.line))]
    first, last = np.full(count, np.nan + 0j), np.full(count, np.nan + 0j)
    order = np.lexsort((touched.imag, touched.real))
    first[owners[order][::-1]], last[owners[order]] = touched[order][::-1], touched[order]
    places = ~np.isnan(first) * 1 + (np.abs(last - first) > ONE_PLACE)
    tangent = np.unique(free[hits.point[(slopes <= FLAT_TURNOUT) & (hits.distance <= 2 * settings.reach)]])
    branching = np.intersect1d(landed, aimed)
    aimed = np.concatenate((aimed, _facing_track(sketch, own, stops)))
    where = np.full(count, np.nan + 0j)
    where[component[line_of(aimed)]] = sketch.ends[aimed]

    def tally(lines: Array) -> Array:
        return np.bincount(component[lines], minlength=count)[component]

    takes_over = tally(over.line)
    return _Contacts(
        takes_over,
        places[component],
        tally(line_of(exact)),
        tally(line_of(branching)),
        tally(line_of(tangent)),
        tally(line_of(aimed)) + takes_over,
        where[component],
    )


def _facing_track(sketch: Sketch, own: Sketch, stops: Array) -> Array:
    """The free ends that are in line with an end of the track, across a break."""
    free = sketch.free[sketch.over_component(sketch.lengths)[line_of(sketch.free)] >= VEHICLE]
    points = np.concatenate((own.ends[stops], sketch.ends[free]))
    outward = np.concatenate((own.outward[stops], sketch.outward[free]))
    from_track = np.arange(len(points)) < len(stops)
    gaps = facing(points, outward, MAX_BREAK * from_track, IN_LINE / 4)
    return free[gaps.second[gaps.second >= len(stops)] - len(stops)]
