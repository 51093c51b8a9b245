"""Lays the old yard on the new one, which may have been moved, turned or mirrored as a whole."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ..geometry import unit
from ..yard import Yard
from .links import Link, Links, Shift

SAME_PLACE = 2.0  # m: drawn in another style, a switch may part its lines this far from where it did
IN_PLACE = 0.9  # of the landmarks: with so many where they were, the yard has not moved
BETTER = 1.5  # times as many landmarks must agree with a move as without it; or else a part has moved, not the whole
ANCHORS = 12  # long links, of which one is likely to be unchanged
TWINS = 8  # links of the same length that are tried for each
SAME_LENGTH = 0.3  # m


def aligned(old: Yard, new: Links) -> tuple[Links, bool]:
    """The links of the old yard in the coordinates of the new one, and whether it had to be moved for that."""
    # A schematic's coordinates are the drawing's times a guess, and degrees are times their size at the plan's middle.
    same_grid = bool(old.crs and old.crs == new.yard.crs and old.stretch != (1, 1))
    guessed = old.schematic or new.yard.schematic or same_grid
    same_drawing = new.yard.metres_per_unit / old.metres_per_unit if guessed else 1
    stretch = new.stretch if same_grid else old.stretch
    unmoved = Links(old, Shift(same_drawing), stretch)
    points, named = _landmarks(unmoved)
    targets, named_targets = _landmarks(new)
    tree, common = cKDTree(np.column_stack((targets.real, targets.imag))), sorted(named.keys() & named_targets.keys())
    namesakes = np.array([named[name] for name in common]), np.array([named_targets[name] for name in common])

    def by_name(shift: Shift) -> int:
        return int((abs(shift(namesakes[0]) - namesakes[1]) < SAME_PLACE).sum())

    def agreement(shift: Shift) -> int:
        moved = shift(points)
        distances = tree.query(np.column_stack((moved.real, moved.imag)), distance_upper_bound=SAME_PLACE)[0]
        return int(np.isfinite(distances).sum()) + by_name(shift)

    in_place, landmarks = agreement(Shift()), len(points) + len(common)
    if in_place >= IN_PLACE * landmarks:
        return unmoved, False
    best = max(_candidates(unmoved, new), key=agreement, default=Shift())
    far_better = agreement(best) > max(BETTER * in_place, 2)  # any one link can be laid on another
    # A yard that is mirrored in its main line leaves much in place. Only names tell that from a rebuilt one.
    misses_less = BETTER * (landmarks - agreement(best)) < landmarks - in_place and by_name(best) > by_name(Shift())
    if not (far_better or misses_less):
        return unmoved, False
    return Links(old, best._replace(factor=best.factor * same_drawing), stretch), True


def _landmarks(links: Links) -> tuple[np.ndarray, dict[tuple[str, str], complex]]:
    """The switches and free ends; and the places of what has a name of its own."""
    free = [link.line.end(end) for link in links.links for end in (0, 1) if not link.nodes[end]]
    names = [(("switch", node.switch.name), node.at) for node in links.nodes if node.switch.name]
    names += [(("track", link.track.name), link.middle) for link in links.links if link.track and link.track.name]
    counts = Counter(name for name, _ in names)
    return np.array([node.at for node in links.nodes] + free), {name: at for name, at in names if counts[name] == 1}


def _candidates(old: Links, new: Links) -> Iterator[Shift]:
    """Each way to lay one of the longest old links on a new one that may be the same."""
    scalable = old.yard.schematic or new.yard.schematic
    for anchor in sorted(old.links, key=_chord, reverse=True)[:ANCHORS]:
        name = anchor.track and anchor.track.name
        twins = [link for link in new.links if name and link.track and link.track.name == name]
        twins += [link for link in new.links if abs(_chord(link) - _chord(anchor)) < SAME_LENGTH]
        for mirrored in (False, True):
            start, stop = (Shift(mirrored=mirrored)(anchor.line.end(end)) for end in (0, 1))
            for twin, end in (
                (twin, end) for twin in twins[:TWINS] for end in (0, 1) if _chord(twin) and start != stop
            ):
                factor = (twin.line.end(1 - end) - twin.line.end(end)) / (stop - start)
                factor = factor if scalable else unit(factor)
                yield Shift(factor, twin.line.end(end) - factor * start, mirrored)


def _chord(link: Link) -> float:
    return abs(link.line.end(1) - link.line.end(0))
