import csv
import sqlite3
from contextlib import closing
from itertools import product
from pathlib import Path, PureWindowsPath

import pytest

from dxf2track import InputError, NoRoute, Router, RouteTable
from dxf2track.routing.stored import read_only_uri
from dxf2track.routing.table import Scope, write_table
from tests.support.oracle import Move, World, replay
from tests.support.plans import Plan, balloon


def write(yard, name="routes.sqlite", model="graph", lengths=(0,), origins=()):
    return write_table(Scope.of(yard, model, lengths, origins, (), None), Path(name), [], lambda: None)


def distance(source, *move):
    try:
        return source.route(*move).distance
    except NoRoute:
        return None


@pytest.mark.parametrize("model", ["graph", "digraph"])
@pytest.mark.parametrize("looped", [False, True])
def test_every_row_equals_a_single_query(paper, model, looped):
    yard = Plan([0, 420], [5j, 355 + 5j, 400], balloon(420, 10)).load() if looped else paper
    lengths, names, router = (0, 60, 160), [track.id for track in yard.tracks], Router(yard, model)
    count = write(yard, model=model, lengths=lengths)
    assert write(yard, "routes.csv", model, lengths) == count
    with Path("routes.csv").open(encoding="utf-8", newline="") as file:
        signs = {"plus": "+", "minus": "-"}
        rows = {
            (r["origin"], r["destination"], float(r["length"]), signs[r["leave"]], signs[r["enter"]]): r
            for r in csv.DictReader(file)
        }
    with RouteTable("routes.sqlite", yard) as table:
        for move in product(names, names, lengths, "+-", "+-"):
            assert (
                distance(table, *move)
                == distance(router, *move)
                == (float(rows[move]["distance"]) if move in rows else None)
            )
        for move in list(rows)[::7]:
            route = table.route(*move)
            replay(World(yard, model, Move(*move)), route)
            assert (rows[move]["edges"].split(), int(rows[move]["reversals"])) == (route.edges, len(route.reversals))


def test_it_knows_what_it_covers(paper, station):
    write(paper, origins=["5"])
    with RouteTable("routes.sqlite", paper) as table:
        assert table.route("5", "4").distance == Router(paper).route("5", "4").distance
        with pytest.raises(InputError, match="not made for moves from 4"):
            table.route("4", "5")
        with pytest.raises(InputError, match="no routes for 50"):
            table.route("5", "4", 50)
    with pytest.raises(InputError, match="another yard"):
        RouteTable("routes.sqlite", station)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("UPDATE about SET value = '2' WHERE key = 'version'", "newer"),
        ("DELETE FROM about", "damaged"),
        ("DROP TABLE routes", "damaged"),
        ("UPDATE routes SET path = x'ffff'", "damaged"),
        ("UPDATE routes SET distance = 1", "damaged"),
    ],
)
def test_a_changed_table(paper, change, words):
    write(paper)
    with closing(sqlite3.connect("routes.sqlite")) as database, database:
        database.execute(change)
    with pytest.raises(InputError, match=words), RouteTable("routes.sqlite", paper) as table:
        table.route("5", "4")


def test_a_file_that_is_no_table(paper):
    write(paper, "routes.csv")
    with pytest.raises(InputError, match="no SQLite table"):
        RouteTable("routes.csv", paper)


def test_a_windows_network_path(paper):
    assert read_only_uri(PureWindowsPath(r"\\server\plans\a #1.db")) == "file:////server/plans/a%20%231.db?mode=ro"
    assert read_only_uri(PureWindowsPath(r"C:\plans\a.db")) == "file:///C:/plans/a.db?mode=ro"
    write(paper, "100% #1.sqlite")
    with RouteTable("100% #1.sqlite", paper) as table:
        assert table.route("5", "4").reversals
