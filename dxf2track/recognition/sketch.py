"""A quick look at how lines hang together, good enough to tell track from other things."""

from collections.abc import Sequence

import numpy as np

from ..geometry import Segments, components
from ..geometry.segments import SELF_CONTACT, Array

COLLINEAR = 0.02  # degrees: lines that overlap more exactly than this are copies, not a fork


class Sketch:
    """End `2 * i` is the start of line i, and end `2 * i + 1` its other end. No line may be a mere point."""

    def __init__(self, lines: Sequence[Sequence[complex]], reach: float, max_turn: float) -> None:
        self.segments = segments = Segments(lines)
        first, last = segments.first[:-1], segments.first[1:] - 1
        self.ends = np.column_stack((segments.start[first], segments.stop[last])).ravel()
        self.outward = np.column_stack((-segments.direction[first], segments.direction[last])).ravel()
        hits = segments.near(self.ends, reach)
        own_place = hits.point % 2 * segments.totals[hits.line]
        hits = hits.where((hits.line != hits.point // 2) | (np.abs(hits.along - own_place) > SELF_CONTACT * reach))
        turn = self.outward[hits.point] * segments.direction[hits.segment].conj()
        smooth = np.abs(turn.real) >= np.cos(np.radians(max_turn))
        self.square = hits.where(~smooth)
        self.smooth, turn = hits.where(smooth), turn[smooth]
        end, host = self.smooth.point, self.smooth.line
        to_start, to_stop = self.smooth.along, segments.totals[host] - self.smooth.along
        slack = np.minimum(2 * reach, segments.totals[host] / 2)
        self.ahead = np.where(turn.real > 0, to_stop, to_start) >= slack  # the other line goes on from the end
        self.behind = np.where(turn.real > 0, to_start, to_stop) > slack  # it runs back beside the end's own line
        parting = self.behind & (np.abs(turn.imag) > np.radians(COLLINEAR))
        self.continued = self.any_of(end[self.ahead])
        self.forks = (self.continued & self.any_of(end[parting])).reshape(-1, 2).sum(axis=1)
        linked = self.continued[end]
        self.component = components(len(lines), end[linked] // 2, host[linked])

    def any_of(self, ends: Array) -> Array:
        return np.bincount(ends, minlength=len(self.ends)) > 0

    def over_component(self, values: Array) -> Array:
        """For each line, the sum of the values over all the lines that it hangs together with."""
        return np.bincount(self.component, values)[self.component]
