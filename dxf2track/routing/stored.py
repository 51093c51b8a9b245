"""Looks routes up in a stored table."""

import json
import os
import sqlite3
import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path as FilePath
from pathlib import PurePath
from typing import NamedTuple, Self

from ..errors import InputError, NoRoute
from ..yard import Edge, End, Yard
from ..yard.lookup import Lookup
from ..yard.model import END_WORDS, checked_yard
from ..yard.storage import fingerprint
from .conditions import Conditions
from .network import Network, entering, leaving
from .path import Finish, Move, Path, Start, Turn
from .question import Question
from .route import Route
from .stops import Stop, ends
from .table import FORMAT, VERSION, Scope, reversal_mark, typecode


class _Row(NamedTuple):
    distance: float
    reversals: int
    path: bytes
    leave: End
    enter: End


def read_only_uri(path: PurePath) -> str:
    """SQLite takes no host in a URI, so a Windows network path has its server in the path, after four slashes."""
    uri = path.as_uri()
    return f"{uri if uri.startswith('file:///') else uri.replace('file://', 'file:////', 1)}?mode=ro"


class RouteTable:
    """Looks routes up in an SQLite table that `dxf2track table` made from this very yard."""

    def __init__(self, path: str | os.PathLike[str], yard: Yard) -> None:
        self._path = FilePath(path)
        if not self._path.is_file():
            raise InputError(f"{path} does not exist")
        with self._reading():
            self._database = sqlite3.connect(read_only_uri(self._path.absolute()), uri=True, check_same_thread=False)
        try:
            self._scope = self._read_scope(checked_yard(yard))
        except InputError:
            self.close()
            raise
        self.model, self.lengths = self._scope.network.model, tuple(self._scope.lengths)
        self._lookup = Lookup(yard)

    def _read_scope(self, yard: Yard) -> Scope:
        with self._reading():
            about = {key: json.loads(value) for key, value in self._database.execute("SELECT key, value FROM about")}
            if about["format"] != FORMAT:
                raise ValueError("it is of another format")
            if about["version"] > VERSION:
                raise InputError(
                    f"{self._path} is a table of version {about['version']}, from a newer dxf2track; please upgrade"
                )
            if about["yard"] != fingerprint(yard):
                raise InputError(
                    f"{self._path} was made from another yard, "
                    f"or another version of it ({about['source']}); make it again"
                )
            lengths, origins, destinations = (list(about[key]) for key in ("lengths", "origins", "destinations"))
            return Scope(Network(yard, about["model"]), lengths, origins, destinations, about["movement"])

    def route(
        self,
        origin: str,
        destination: str,
        length: float = 0,
        leave: str | None = None,
        enter: str | None = None,
    ) -> Route:
        """The stored route, as `Router.route` would find it in the empty yard."""
        scope, network = self._scope, self._scope.network
        first, last = (self._lookup.edge(word) for word in (origin, destination))
        start, finish = network.number_of(first), network.number_of(last)
        if length not in scope.lengths:
            raise InputError(f"the table has no routes for {length!r} m; it has {', '.join(map(str, scope.lengths))}")
        if start not in scope.origins or finish not in scope.destinations:
            raise InputError(f"the table was not made for moves from {first.id} to {last.id}")
        if first is last and (leave is None or enter is None):
            raise InputError("the origin and the destination are one track: give both ends")
        query = (
            "SELECT distance, reversals, path FROM routes WHERE length=? AND "
            "origin=? AND leave=? AND destination=? AND enter=?"
        )
        with self._reading():
            found = [
                _Row(distance, reversals, path, a, b)
                for a in ends(leave)
                for b in ends(enter)
                for distance, reversals, path in self._database.execute(
                    query, (length, first.id, END_WORDS[a], last.id, END_WORDS[b])
                )
            ]
            if not found:
                raise NoRoute(f"the table has no route from {first.id} to {last.id} for {length:g} m")
            best = min(found)
            begins = Start((leaving(start, best.leave),), 0.0, best.leave)
            stops = Finish((entering(finish, best.enter),), length, best.enter)
            question = Question(Conditions(network, length), _stop(network, first), _stop(network, last))
            route = Route(question, Path(begins, (), tuple(_moves(best.path, network)[1:-1]), stops))
            if abs(route.distance - best.distance) > 0.01:
                raise ValueError("a route's distance is not that of its path")
        return route

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError, LookupError, TypeError) as error:
            raise InputError(f"{self._path} is damaged, or is no SQLite table of routes: {error}") from None

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _stop(network: Network, edge: Edge) -> Stop:
    return Stop(edge.id, edge.called, (entering(network.number[edge.id], "+"),), ends(None))


def _moves(blob: bytes, network: Network) -> list[Move]:
    numbers = array(typecode(network), blob)
    if sys.byteorder == "big":
        numbers.byteswap()
    moves: list[Move] = []
    room: list[int] | None = None
    for number in numbers:
        if number > reversal_mark(network):
            raise ValueError("a path has an edge that the yard has not")
        if number != reversal_mark(network):
            (moves if room is None else room).append(number)
        elif room is None:
            room = []
        else:
            moves.append(Turn(tuple(room)))
            room = None
    return moves
