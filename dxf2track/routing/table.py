"""The route database: all routes from each origin in one search, stored as SQLite or CSV."""

import csv
import json
import sqlite3
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from pathlib import Path as FilePath
from typing import Any, NamedTuple, Self

from ..errors import InputError
from ..files.reading import checked_length
from ..files.writing import cell, csv_encoding, writing
from ..yard import End, Yard
from ..yard.lookup import Lookup
from ..yard.model import END_WORDS
from ..yard.storage import fingerprint
from .conditions import Conditions
from .moves import in_a_list
from .network import Gate, Network, entry_end
from .path import Move, Start, Turn
from .search import TIE, CutShort, Way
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


class _Target(NamedTuple):
    gate: Gate
    destination: str
    enter: str
    last: Any  # the run into it, spelled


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
        targets = [_Target(gate, network.edge(run).id, END_WORDS[entry_end(run)], spelled[run]) for gate, run in goals]
        for (origin, end), ways in sweep(conditions, product(scope.origins, _KEY_ORDER)):
            best = _spelled_ways(ways, spell, spelled)
            name, word = network.edges[origin].id, END_WORDS[end]
            for gate, destination, enter, last in targets:
                if gate in best:
                    way, path = best[gate]
                    distance = round(way.cost - way.reversals * TIE, 3)
                    yield name, word, destination, enter, length, distance, way.reversals, whole(path + last)
            searched()


def _spelled_ways(ways: list[Way], spell: Callable[[Move], Any], runs: list[Any]) -> dict[Gate, tuple[Way, Any]]:
    """The best way to each gate, with its path. `runs` are spelled already."""
    best: dict[Gate, tuple[Way, Any]] = {}
    paths: dict[int, Any] = {}  # by the identity of each way
    for way in ways:
        if isinstance(way.before, Start):
            path = runs[way.before.runs[0]]
        else:
            last = spell(way.move) if isinstance(way.move, Turn) else runs[way.move]
            path = paths[id(way.before)] + last
        paths[id(way)] = path
        best.setdefault(way.gate, (way, path))
    return best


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


def reversal_mark(network: Network) -> int:
    """The number before and after the room of a reversal in a stored path: one more than the last run."""
    return len(network.after)


def typecode(network: Network) -> str:
    return "H" if reversal_mark(network) < 2**16 else "I"


def _write_sqlite(scope: Scope, path: FilePath, searched: Callable[[], None]) -> int:
    network, mark = scope.network, reversal_mark(scope.network)

    def spell(move: Move) -> bytes:
        numbers = array(typecode(network), (mark, *move.room, mark) if isinstance(move, Turn) else (move,))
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
