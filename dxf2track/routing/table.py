"""The route database: all routes from each origin in one search, stored as SQLite or CSV."""

import csv
import json
import os
import sqlite3
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path as FilePath
from pathlib import PurePath
from typing import Any, Self

from ..errors import InputError, NoRoute
from ..files.reading import checked_length
from ..files.writing import cell, csv_encoding, writing
from ..yard import Edge, End, Yard
from ..yard.lookup import Lookup
from ..yard.model import END_WORDS, checked_yard
from ..yard.storage import fingerprint
from .conditions import Conditions
from .moves import in_a_list
from .network import Network, entering, entry_end, leaving
from .path import Finish, Move, Path, Start, Turn
from .question import Question
from .route import Route
from .search import TIE, CutShort, Way
from .stops import Stop, ends
from .sweep import sweep

FORMAT = "dxf2track-routes"
VERSION = 1
COLUMNS = ("origin", "leave", "destination", "enter", "length", "distance", "reversals", "edges")
SQLITE_SUFFIXES = (".sqlite", ".sqlite3", ".db")

_KEY_ORDER: tuple[End, ...] = ("-", "+")  # as the words minus and plus sort
_SCHEMA = """
CREATE TABLE about (key TEXT PRIMARY KEY, value TEXT);
CREATE TABLE edges (number INTEGER PRIMARY KEY, id TEXT);
CREATE TABLE routes (
    origin TEXT, leave TEXT, destination TEXT, enter TEXT, length REAL,
    distance REAL, reversals INTEGER, path BLOB,
    PRIMARY KEY (length, origin, leave, destination, enter)
) WITHOUT ROWID;
"""


@dataclass
class Scope:
    """What a table covers."""

    network: Network
    lengths: list[float]
    origins: list[int]
    destinations: list[int]
    movement: str | None = None

    @classmethod
    def of(
        cls,
        yard: Yard,
        model: str,
        lengths: Iterable[float],
        origins: Iterable[str],
        destinations: Iterable[str],
        movement: str | None,
    ) -> Self:
        network, lookup = Network(yard, model), Lookup(yard)

        def chosen(words: Iterable[str]) -> list[int]:
            named = [lookup.track(word).pieces for word in words]
            # A track of several parts stands for those parts.
            edges = {edge for each in named for edge, _ in each if len(each) == 1 or not edge.switch} or yard.tracks
            return [network.number_of(edge) for edge in sorted(edges, key=lambda edge: edge.id)]

        metres = sorted({checked_length(length, "a train's length") for length in lengths} or {0.0})
        return cls(network, metres, chosen(origins), chosen(destinations), movement)

    @property
    def searches(self) -> int:
        return 2 * len(self.origins) * len(self.lengths)


def write_table(scope: Scope, path: FilePath, keep: Iterable[FilePath | None], searched: Callable[[], None]) -> int:
    """Returns the number of routes. Pairs without a route have no row."""
    if path.suffix.casefold() not in (".csv", *SQLITE_SUFFIXES):
        raise InputError(f"{path}: a table is written as .sqlite or .csv")
    with writing(keep) as outputs:
        write = _write_csv if path.suffix.casefold() == ".csv" else _write_sqlite
        try:
            return write(scope, outputs.draft(path), searched)
        except CutShort:
            raise InputError(
                "the yard has too many ways round loops that are shorter than the train; use a shorter --length"
            ) from None
        except sqlite3.OperationalError as error:
            raise InputError(f"cannot write {path}: {error}") from error


def _rows(
    scope: Scope, spell: Callable[[Move], Any], whole: Callable[[Any], Any], searched: Callable[[], None]
) -> Iterator[tuple[Any, ...]]:
    """In the order of the primary key. `spell` gives a move as text or bytes, which are joined along a path."""
    network = scope.network
    spelled = [spell(run) for run in range(len(network.after))]
    for length in scope.lengths:
        conditions = Conditions(network, length)
        conditions.obey(scope.movement)
        goals = [goal for edge in scope.destinations for goal in conditions.goals(edge, _KEY_ORDER)]
        targets = [(gate, network.edge(run).id, END_WORDS[entry_end(run)], spelled[run]) for gate, run in goals]
        for (origin, end), ways in sweep(conditions, product(scope.origins, _KEY_ORDER)):
            best: dict[int, tuple[Way, Any]] = {}
            paths: dict[int, Any] = {}  # by the identity of each way
            for way in ways:
                if isinstance(way.before, Start):
                    path = spelled[way.before.runs[0]]
                else:
                    path = paths[id(way.before)] + (
                        spell(way.move) if isinstance(way.move, Turn) else spelled[way.move]
                    )
                paths[id(way)] = path
                best.setdefault(way.gate, (way, path))
            name, word = network.edges[origin].id, END_WORDS[end]
            for gate, destination, enter, last in targets:
                if gate in best:
                    way, path = best[gate]
                    distance = round(way.cost - way.reversals * TIE, 3)
                    yield name, word, destination, enter, length, distance, way.reversals, whole(path + last)
            searched()


def _write_csv(scope: Scope, path: FilePath, searched: Callable[[], None]) -> int:
    def spell(move: Move) -> str:
        runs = move.room[:1] if isinstance(move, Turn) else (move,)
        return "".join(f"{in_a_list(scope.network.edge(run).id)} " for run in runs)

    safe = {edge.id: cell(edge.id) for edge in scope.network.edges}
    count = 0
    with path.open("w", encoding=csv_encoding(safe), newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for origin, leave, destination, *rest in _rows(scope, spell, lambda text: cell(text[:-1]), searched):
            writer.writerow((safe[origin], leave, safe[destination], *rest))
            count += 1
    return count


def _typecode(network: Network) -> str:
    return "H" if len(network.after) < 2**16 else "I"


def _write_sqlite(scope: Scope, path: FilePath, searched: Callable[[], None]) -> int:
    network = scope.network

    def spell(move: Move) -> bytes:
        mark = len(network.after)
        numbers = array(_typecode(network), (mark, *move.room, mark) if isinstance(move, Turn) else (move,))
        if sys.byteorder == "big":
            numbers.byteswap()
        return numbers.tobytes()

    about = {
        "format": FORMAT,
        "version": VERSION,
        "yard": fingerprint(network.yard),
        "source": network.yard.source,
        "model": network.model,
        "movement": scope.movement,
        "lengths": scope.lengths,
        "origins": scope.origins,
        "destinations": scope.destinations,
    }
    with closing(sqlite3.connect(path)) as database:
        # The file is a draft until it is complete, so it needs no journal.
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA page_size = 16384;" + _SCHEMA)
        database.executemany(
            "INSERT INTO about VALUES (?, ?)", [(key, json.dumps(value)) for key, value in about.items()]
        )
        database.executemany("INSERT INTO edges VALUES (?, ?)", [(n, edge.id) for n, edge in enumerate(network.edges)])
        rows = _rows(scope, spell, bytes, searched)
        count = database.executemany("INSERT OR IGNORE INTO routes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows).rowcount
        database.commit()
    return count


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
            found: list[tuple[Any, ...]] = [
                (*row, a, b)
                for a in ends(leave)
                for b in ends(enter)
                for row in self._database.execute(query, (length, first.id, END_WORDS[a], last.id, END_WORDS[b]))
            ]
            if not found:
                raise NoRoute(f"the table has no route from {first.id} to {last.id} for {length:g} m")
            distance, _, blob, a, b = min(found)
            begins, stops = Start((leaving(start, a),), 0.0, a), Finish((entering(finish, b),), length, b)
            question = Question(Conditions(network, length), _stop(network, first), _stop(network, last))
            route = Route(question, Path(begins, (), tuple(_moves(blob, network)[1:-1]), stops))
            if abs(route.distance - distance) > 0.01:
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
    numbers = array(_typecode(network), blob)
    if sys.byteorder == "big":
        numbers.byteswap()
    moves: list[Move] = []
    room: list[int] | None = None
    for number in numbers:
        if number > len(network.after):
            raise ValueError("a path has an edge that the yard has not")
        if number != len(network.after):
            (moves if room is None else room).append(number)
        elif room is None:
            room = []
        else:
            moves.append(Turn(tuple(room)))
            room = None
    return moves
