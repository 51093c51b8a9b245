"""Says what each block stands for, from where its references stand and what they look like."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ..drawing import Drawing, Label, Symbol
from ..geometry import Segments, close_pairs
from . import words
from .extents import Layout
from .pruning import symbol_size
from .settings import MAX_SYMBOL, Settings

ON_POINT = 1.0  # m from a symbol's insertion point to the junction or the end that it is snapped to
BESIDE_POINT = 4.0  # m, where symbols are placed by eye
BESIDE_TRACK = 7.0  # m from a signal to its track
MAX_EQUIPMENT = 25.0  # m across: signals are drawn larger than life, but not larger than this
MOST = 0.5


@dataclass(frozen=True)
class Role:
    role: str  # switch, signal, buffer_stop or other
    reason: str
    sure: bool = True  # so that one in the wrong place is worth a finding


def read_roles(drawing: Drawing, layout: Layout, tracks: Segments, settings: Settings) -> dict[str, Role]:
    """The role of each block, by its name."""
    symbols = drawing.symbols
    points = np.array([symbol.at for symbol in symbols], complex) * settings.metres_per_unit
    ends = [track.line.end(end) for track, end in layout.free_ends()]
    to_junction, to_end = (np.full(len(symbols), np.inf) for _ in range(2))
    for distances, targets in ((to_junction, [each.at for each in layout.junctions]), (to_end, ends)):
        numbers, _, found = close_pairs(points, targets, BESIDE_POINT)
        np.minimum.at(distances, numbers, found)
    beside = np.bincount(tracks.near(points, BESIDE_TRACK).point, minlength=len(symbols)) > 0
    holders = {junction.block for junction in layout.junctions}
    used = {settings.strokes[source].symbol for track in layout.tracks for source in track.line.sources}
    for number in reversed(range(len(symbols))):  # a block that holds blocks of track is track too
        if number in used or number in holders:
            used.add(symbols[number].parent)
    by_block: dict[str, list[int]] = defaultdict(list)
    for number, symbol in enumerate(symbols):
        by_block[symbol.block].append(number)
    roles = {}
    for block, numbers_of in by_block.items():
        first = symbols[numbers_of[0]]
        if (given := settings.profile.block_role(block)) != "auto":
            roles[block] = Role(given, "set in the profile")
        elif holders.intersection(numbers_of):
            roles[block] = Role("switch", "its own lines part or cross")
        elif (size := symbol_size(first.strokes) * settings.metres_per_unit) > MAX_SYMBOL:
            roles[block] = Role("other", "a part of the plan")
        else:
            in_track = bool(used.intersection(numbers_of))
            roles[block] = _role(first, size, in_track, to_junction[numbers_of], to_end[numbers_of], beside[numbers_of])
    # A marker that only ever stands astray is known by its layer and attributes.
    marked = {_make(symbols[by_block[block][0]]) for block, role in roles.items() if role.role == "switch"}
    for block, role in roles.items():
        first = symbols[by_block[block][0]]
        if (
            not role.sure
            and role.role == "other"
            and first.attributes
            and first.layer != "0"
            and _make(first) in marked
        ):
            roles[block] = Role("switch", "it has the layer and attributes of the other switches")
    return roles


def _make(symbol: Symbol) -> tuple[str, ...]:
    return symbol.layer, *sorted(attribute.tag or "" for attribute in symbol.attributes)


def _role(
    symbol: Symbol,
    size: float,
    in_track: bool,
    to_junction: np.ndarray,
    to_end: np.ndarray,
    beside: np.ndarray,
) -> Role:
    def named(vocabulary: re.Pattern[str]) -> bool:
        return words.says(vocabulary, symbol.block, symbol.layer)

    if in_track and not named(words.BUFFER_STOP):
        return Role("other", "it holds track")
    lamp = any(s.circle for s in symbol.strokes) and any(not s.circle for s in symbol.strokes)
    balloon = any(
        s.circle and abs(a.at - (s.points[0] + s.points[1]) / 2) < abs(s.points[0] - s.points[1]) / 2
        for s in symbol.strokes
        for a in symbol.attributes
    )
    signal_like = (
        lamp and not balloon and not named(words.NOT_A_SIGNAL) and size <= MAX_EQUIPMENT and beside.mean() >= MOST
    )
    if (share := (to_junction <= ON_POINT).mean()) >= MOST and not (signal_like and named(words.SIGNAL)):
        return Role("switch", f"{share:.0%} of its references stand on a junction")
    if named(words.SIGNAL) and (signal_like or not named(words.SWITCH)) and not named(words.BUFFER_STOP):
        return Role("signal", "its name or layer says so")
    if named(words.BUFFER_STOP):
        return Role("buffer_stop", "its name or layer says so")
    if (share := (to_end <= ON_POINT).mean()) >= MOST and not lamp and size <= MAX_EQUIPMENT:
        return Role("buffer_stop", f"{share:.0%} of its references stand at the end of a track")
    if words.says(words.SWITCH, symbol.block):
        return Role("switch", "its name says so")
    if signal_like and not named(words.SWITCH):
        return Role("signal", "a post with a lamp, beside the track", sure=len(beside) > 1 and beside.mean() > 0.8)
    if (share := (to_junction <= BESIDE_POINT).mean()) > MOST and (symbol.attributes or named(words.SWITCH)):
        return Role("switch", f"{share:.0%} of its references stand beside a junction")
    return Role("other", "it stands at no junction or end", sure=False)


def names_in_attributes(symbols: list[Symbol]) -> dict[Symbol, Label]:
    """The attribute that names each symbol: one that differs from symbol to symbol, as names do."""
    values: dict[str | None, Counter[str]] = defaultdict(Counter)
    for symbol in symbols:
        for attribute in symbol.attributes:
            values[attribute.tag][attribute.text] += 1

    totals = {tag: counts.total() for tag, counts in values.items()}

    def merit(attribute: Label) -> tuple[bool, bool, float] | None:
        counts, tag = values[attribute.tag], attribute.tag or ""
        named = words.says(words.NAME_TAG, tag)
        stale = counts[attribute.text] > max(1 if attribute.hidden else 2, totals[attribute.tag] / 2)
        if stale or (words.says(words.OTHER_TAG, tag) and not named) or not any(map(str.isalnum, attribute.text)):
            return None
        return named, not attribute.hidden, len(counts) / totals[attribute.tag]

    names = {}
    for symbol in symbols:
        rated = [(rating, -n) for n, attribute in enumerate(symbol.attributes) if (rating := merit(attribute))]
        if rated:
            names[symbol] = symbol.attributes[-max(rated)[1]]
    return names
