"""A quick look at how lines hang together, without cutting or moving any."""

from functools import cached_property

import numpy as np

from .ends import line_of, side_of
from .segments import SELF_CONTACT, Array, Segments, components

COLLINEAR = 0.02  # degrees: lines that overlap more exactly than this are copies, not a fork


class Sketch:
    """Where each end of each line meets another line. No line may be a mere point."""

    def __init__(self, segments: Segments, reach: float, max_turn: float) -> None:
        self.segments, self.lengths = segments, segments.totals
        self.ends, self.outward = segments.ends()
        hits = segments.near(self.ends, reach)
        own_place = side_of(hits.point) * segments.totals[hits.line]
        elsewhere = np.abs(hits.along - own_place) > SELF_CONTACT * reach
        hits = hits.where((hits.line != line_of(hits.point)) | elsewhere)
        turn = self.outward[hits.point] * segments.direction[hits.segment].conj()
        smooth = np.abs(turn.real) >= np.cos(np.radians(max_turn))
        self.square = hits.where(~smooth)
        self.smooth, self.turn = hits.where(smooth), turn[smooth]
        end, host = self.smooth.point, self.smooth.line
        to_start, to_stop = self.smooth.along, segments.totals[host] - self.smooth.along
        slack = np.minimum(2 * reach, segments.totals[host] / 2)
        forwards = self.turn.real > 0
        self.ahead = np.where(forwards, to_stop, to_start) >= slack  # the other line goes on from the end
        self.behind = np.where(forwards, to_start, to_stop) > slack  # it runs back beside the end's own line
        parting = self.behind & (np.abs(self.turn.imag) > np.radians(COLLINEAR))
        self.continued = self.any_of(end[self.ahead])
        self.forks = self.per_line(self.continued & self.any_of(end[parting]))

    @cached_property
    def component(self) -> Array:
        """A number for each line, the same for those that a train could run between."""
        return self.joined(np.zeros(0, int), np.zeros(0, int))

    def joined(self, lines: Array, others: Array) -> Array:
        """The components, if these pairs of lines met as well."""
        linked = self.continued[self.smooth.point]
        own, host = line_of(self.smooth.point[linked]), self.smooth.line[linked]
        return components(len(self.lengths), np.concatenate((own, lines)), np.concatenate((host, others)))

    @cached_property
    def free(self) -> Array:
        """The ends from which no line goes on."""
        return np.flatnonzero(~self.continued)

    def open_ends(self, touching: float) -> Array:
        """The free ends, and those that only face another end from further away than `touching`."""
        held = self.behind | (self.smooth.distance <= touching)
        return np.flatnonzero(~(self.continued & self.any_of(self.smooth.point[held])))

    def any_of(self, ends: Array) -> Array:
        return np.bincount(ends, minlength=len(self.ends)) > 0

    def per_line(self, at_ends: Array) -> Array:
        return at_ends.reshape(-1, 2).sum(axis=1)

    def over_component(self, values: Array) -> Array:
        """For each line, the sum of the values over all the lines that it hangs together with."""
        return np.bincount(self.component, values)[self.component]
