"""The lines that are taken for track, and an account of those that are not."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...drawing import Stroke
from ...geometry import Array, Line, Segments, Sketch
from ...yard import Assumption
from ..settings import Settings, Strokes, Verdicts

Box = tuple[complex, complex]  # its lower left and its upper right corner


@dataclass(frozen=True)
class LeftOut:
    """A line that might have been track."""

    line: Line
    stroke: Stroke
    why: str  # it completes "lines that ..."
    meets: complex | None = None  # where it touches the track, or nearly


@dataclass(frozen=True)
class TrackLines:
    """In metres."""

    lines: tuple[Line, ...]
    strokes: Strokes
    gauge: float | None  # between the lines, where they are rails
    head: float | None  # between the two lines of one rail, where each is drawn so
    railed: bool  # rails are drawn, with or without a centreline
    left_out: tuple[LeftOut, ...]
    elsewhere: tuple[Box, ...]  # figures that are not the station, whose texts and symbols mean nothing
    removed: tuple[Line, ...]  # track that is marked for removal
    twigs: tuple[Line, ...]  # what leaves the track as a branch would, and was taken for a mark
    verdicts: Verdicts
    assumptions: tuple[Assumption, ...]


def sketch_of(lines: list[Line], settings: Settings, reach: float | None = None) -> Sketch:
    return Sketch(Segments([line.points for line in lines]), reach or settings.reach, settings.max_turn)


def selected(lines: list[Line], keep: Array) -> list[Line]:
    return [line for line, kept in zip(lines, keep.tolist()) if kept]


def sources_of(lines: Iterable[Line]) -> set[int]:
    return {source for line in lines for source in line.sources}
