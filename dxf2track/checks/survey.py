"""A yard's lines and free ends, measured once for all the checks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..findings import Finding, Report
from ..geometry import Line, Segments
from ..profile import Profile
from ..profile.settings import PLACE_REACH
from ..yard import Edge, End, Yard
from ..yard.model import HEADROOM

HEADING_OVER = 1.0  # m
SCHEMATIC_MISS = 2.5  # tolerances: well under half the spacing, whatever the scale


@dataclass(frozen=True, eq=False)
class FreeEnd:
    edge: Edge
    end: End
    line: Line  # runs out to the end
    stopped: bool  # by a buffer stop, or on purpose

    @property
    def at(self) -> complex:
        return self.line.end(1)

    @cached_property
    def outward(self) -> complex:
        return self.line.outward(1, HEADING_OVER)

    @property
    def handles(self) -> tuple[str, ...]:
        """From the end inwards."""
        return self.edge.handles if self.end == "+" else self.edge.handles[::-1]


class Survey:
    def __init__(self, yard: Yard, profile: Profile) -> None:
        self.yard, self.limits = yard, profile.limits
        self.report = Report(yard.metres_per_unit)
        self.edges = yard.graph_edges
        self.miss = SCHEMATIC_MISS * yard.tolerance if yard.schematic else profile.limits.miss
        self._parted = [complex(*entry.at) * yard.metres_per_unit for entry in profile.part]

    @cached_property
    def segments(self) -> Segments:
        return Segments([[complex(*point) for point in edge.geometry] for edge in self.edges])

    @cached_property
    def free_ends(self) -> list[FreeEnd]:
        stops = {(stop.track, stop.end) for stop in self.yard.buffer_stops}
        ends = []
        for edge, end in self.yard.free_ends:
            line = Line.of(edge.geometry[::-1] if end == "+" else edge.geometry)
            parted = any(abs(place - line.end(1)) <= PLACE_REACH for place in self._parted)
            ends.append(FreeEnd(edge, end, line, (edge.id, end) in stops or parted))
        return ends

    def add(self, rule: str, message: str, at: complex, edges: list[Edge], **details: Any) -> None:
        details.setdefault("handles", [handle for edge in edges for handle in edge.handles[:4]])
        self.report.add(rule, message, at, layer=edges[0].layer, edges=[edge.id for edge in edges], **details)

    def step(self, a: Edge, b: Edge, near: complex) -> float:
        """How far one edge is above the other near a point, as far as the heights of their ends tell."""

        def height(edge: Edge) -> float:
            line = Line.of(edge.geometry)
            share = line.project(near)[1] / (line.length or 1)
            return edge.heights[0] * (1 - share) + edge.heights[1] * share

        return abs(height(a) - height(b)) if any(a.heights + b.heights) else 0.0

    def on_two_levels(self, a: Edge, b: Edge, near: complex) -> bool:
        return (self.yard.layers_are_levels and a.layer != b.layer) or self.step(a, b, near) >= HEADROOM

    def place(self, finding: Finding) -> complex:
        return complex(finding.x or 0, finding.y or 0) * self.yard.metres_per_unit

    def middle(self, edge: Edge) -> complex:
        line = Line.of(edge.geometry)
        return line.at(line.length / 2)
