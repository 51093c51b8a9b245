"""A track as planners name it: one edge, or several of one name that follow each other through switches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .model import Edge, End, Yard, other_end


class Piece(NamedTuple):
    edge: Edge  # of G
    entry: End

    @property
    def exit(self) -> End:
        return other_end(self.entry)

    def reversed(self) -> "Piece":
        return Piece(self.edge, self.exit)


@dataclass(frozen=True)
class Track:
    name: str
    pieces: tuple[Piece, ...]  # from its + end to its - end

    @classmethod
    def of(cls, edge: Edge) -> "Track":
        return cls(edge.id, (Piece(edge, "+"),))

    @property
    def length(self) -> float:
        return sum(piece.edge.length for piece in self.pieces)

    @property
    def called(self) -> str:
        return self.pieces[0].edge.called if len(self.pieces) == 1 else f"track {self.name}"


def in_a_row(yard: Yard, parts: Sequence[Edge]) -> Track | None:
    """The one track that the parts make, unless they lie apart, fork or close a ring."""
    ids = {part.id for part in parts}
    onward = {
        piece: list(_ways_to(yard, piece, ids, ())) for part in parts for piece in (Piece(part, "+"), Piece(part, "-"))
    }
    outer = [piece.reversed() for piece, ways in onward.items() if not ways]
    if len(outer) != 2 or any(len(ways) > 1 for ways in onward.values()):
        return None
    pieces = [min(outer, key=lambda piece: piece.edge.point(piece.entry))]
    while onward[pieces[-1]]:
        pieces += onward[pieces[-1]][0]
    if ids - {piece.edge.id for piece in pieces}:
        return None
    return Track(parts[0].name or parts[0].id, tuple(pieces))


def _ways_to(yard: Yard, last: Piece, parts: set[str], passed: tuple[Piece, ...]) -> Iterator[tuple[Piece, ...]]:
    """Each way on from `last`, through switches alone, up to and with another of the parts."""
    vertex = last.edge.vertex(last.exit)
    behind = {piece.edge.switch for piece in passed if piece.edge.switch}
    for edge, end in yard.ends_at[vertex]:
        if edge.id in parts and Piece(edge, end) != last.reversed():
            yield (*passed, Piece(edge, end))
    for name in sorted({edge.switch for edge, _ in yard.ends_at[vertex] if edge.switch} - behind):
        for passage in yard.switch_by_id[name].passages:
            edge = yard.edge_by_id[passage.id]
            if vertex in (edge.plus, edge.minus):
                piece = Piece(edge, "+" if edge.plus == vertex else "-")
                yield from _ways_to(yard, piece, parts, (*passed, piece))
