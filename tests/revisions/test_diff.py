"""An edit is planted in a drawing, and `diff` must find that and nothing else."""

import json
import math
import random
import xml.etree.ElementTree as ET
from functools import cache
from pathlib import Path

import ezdxf
import pytest
from ezdxf.math import Matrix44

from dxf2track import load
from dxf2track.geometry import Line
from dxf2track.revisions import compare
from tests.support.commands import run
from tests.support.places import DRAWINGS
from tests.support.plans import LOOP, MAIN, Plan, xy


@cache
def original(name):
    return load(DRAWINGS / f"{name}.dxf")


def changes_between(old, new):
    return compare(old, new).changes


def found(old, new):
    return sorted((change.change, change.what, change.name or "") for change in changes_between(old, new))


def messages(old, new):
    return [change.message for change in changes_between(old, new)]


def lengthen(yard, document, chance):
    edge, end = chance.choice([(edge, end) for edge, end in yard.free_ends if not edge.switch])
    tip, metres = complex(*edge.point(end)), chance.randint(2, 9)
    step = Line.of(edge.geometry).outward(end == "-", 0.5) * metres
    document.modelspace().add_line(xy(tip), xy(tip + step), {"layer": edge.layer})
    for stop in yard.buffer_stops:
        if (stop.track, stop.end) == (edge.id, end):
            document.entitydb[stop.handle].translate(*xy(step), 0)
    return ("changed", "track", edge.name or ""), f"is {metres}.0 m longer", tip + step


def rename_track(yard, document, chance):
    track = chance.choice([track for track in yard.tracks if track.id == track.name])
    [text] = document.modelspace().query(f'TEXT[text=="{track.name}"]')
    text.dxf.text = "99"
    return ("changed", "track", "99"), f"was named {track.name}", None


def rename_switch(yard, document, chance):
    switch = chance.choice([switch for switch in yard.switches if switch.name and switch.block])
    document.entitydb[switch.handles[0]].attribs[0].dxf.text = "999"
    return ("changed", "switch", "999"), f"was named {switch.name}", complex(switch.x, switch.y)


def move_signal(yard, document, chance):
    signal, metres = chance.choice(yard.signals), chance.randint(1, 9)
    document.entitydb[signal.handle].translate(metres, 0, 0)
    return ("changed", "signal", signal.name), f"has moved {metres}.0 m", complex(signal.x + metres, signal.y)


def remove_signal(yard, document, chance):
    signal = chance.choice(yard.signals)
    document.modelspace().delete_entity(document.entitydb[signal.handle])
    return ("removed", "signal", signal.name), "is gone", complex(signal.x, signal.y)


def remove_buffer_stop(yard, document, chance):
    stop = chance.choice(yard.buffer_stops)
    document.modelspace().delete_entity(document.entitydb[stop.handle])
    return ("removed", "buffer_stop", ""), "is gone", complex(stop.x, stop.y)


EDITS = [lengthen, rename_track, rename_switch, move_signal, remove_signal, remove_buffer_stop]
PLANTED = [("station", edit, seed) for edit in EDITS for seed in range(2)]
PLANTED += [("hump-yard", lengthen, 0), ("paper-2-1", lengthen, 0), ("paper-2-1", rename_track, 0)]


@pytest.mark.parametrize(("name", "edit", "seed"), PLANTED)
def test_a_seeded_edit_is_found_and_nothing_else(name, edit, seed):
    document = ezdxf.readfile(DRAWINGS / f"{name}.dxf")
    expected, words, place = edit(original(name), document, random.Random(seed))
    document.saveas("new.dxf")
    [change] = changes_between(original(name), load("new.dxf"))
    assert (change.change, change.what, change.name or "") == expected and words in change.message
    assert place is None or abs(change.at - place) < 0.1


SIDING = [520, 565 - 5j, 700 - 5j]
DIAMOND = ([-200, 200], [-180 - 20j, 180 + 20j])
SLIP = [-15, 15 + 15j / 9]


def test_a_siding_is_a_switch_and_a_track_though_it_parts_another_and_shifts_the_made_ids():
    old, new = Plan(MAIN, LOOP).load(), Plan(MAIN, LOOP, [40, 85 - 5j, 200 - 5j]).load()
    assert found(old, new) == [("added", "switch", ""), ("added", "track", "")]
    assert found(new, old) == [("removed", "switch", ""), ("removed", "track", "")]


@pytest.mark.parametrize("name", ["3", "10"])
def test_a_track_is_taken_up_and_the_blocks_of_its_switches_stay(name):
    document, yard = ezdxf.readfile(DRAWINGS / "paper-2-1.dxf"), original("paper-2-1")
    [label] = document.modelspace().query(f'TEXT[text=="{name}"]')
    for entity in (label, *map(document.entitydb.get, yard.edge_by_id[name].handles)):
        document.modelspace().delete_entity(entity)
    document.saveas("new.dxf")
    new = load("new.dxf")
    assert [change for change in found(yard, new) if change[1] != "buffer_stop"] == [("removed", "track", name)]
    assert ("added", "track", name) in found(new, yard)


def test_a_crossing_becomes_a_slip():
    [message] = messages(Plan(*DIAMOND).load(), Plan(*DIAMOND, SLIP).load())
    assert message == "single slip s1 was a crossing"


def test_a_slip_on_the_other_side():
    old, new = Plan(*DIAMOND, SLIP).load(), Plan(*DIAMOND, [-point for point in SLIP]).load()
    assert messages(old, new) == ["single slip s1 allows other moves"]


def test_a_siding_is_joined_at_its_far_end():
    old, new = (Plan(MAIN, line).text("3", 300 + 6j).load() for line in (LOOP[:3], LOOP))
    assert found(old, new) == [("added", "switch", ""), ("changed", "track", "3")]
    assert "track 3 now ends at switch s2" in messages(old, new)[1]


def test_a_crossover_that_runs_the_other_way():
    old, new = (Plan(MAIN, [5j, 600 + 5j], line).load() for line in ([280, 325 + 5j], [280 + 5j, 325]))
    assert [(change, what) for change, what, _ in found(old, new) if what == "switch"] == [
        *[("added", "switch")] * 2,
        *[("removed", "switch")] * 2,
    ]


def test_a_gap_opens_and_closes():
    whole, parted = Plan(MAIN, LOOP).load(), Plan([0, 300], [301, 600], LOOP).load()
    [opened], [closed] = changes_between(whole, parted), changes_between(parted, whole)
    assert "parted by a gap" in opened.message and "joined up" in closed.message
    assert abs(opened.at - 300) < 1.5 and abs(closed.at - 300) < 1.5


def test_two_tracks_swap_their_names():
    old, new = (Plan(MAIN, LOOP).text(a, 300 - 1j).text(b, 300 + 6j).load() for a, b in ("12", "21"))
    assert sorted(messages(old, new)) == ["track 1 was named 2", "track 2 was named 1"]


@pytest.mark.parametrize("redrawn", ["exploded", "moved and turned"])
def test_the_same_yard_drawn_otherwise_is_no_change(redrawn):
    document = ezdxf.readfile(DRAWINGS / "station.dxf")
    for entity in list(document.modelspace()):
        if redrawn != "exploded":
            entity.transform(Matrix44.z_rotate(math.radians(140)) @ Matrix44.translate(5e5, 5e6, 0))
        elif entity.dxftype() == "LWPOLYLINE" and entity.dxf.layer == "TRACK":
            entity.explode()
    document.saveas("new.dxf")
    changes, notes = compare(original("station"), load("new.dxf"))
    assert changes == [] and len(notes) == (redrawn != "exploded")


def test_no_change_among_the_forms_that_one_plan_is_saved_in(shared):
    paths = [path for path in (shared / "cases" / "saved-as").glob("*.dxf") if path.stem != "exploded-switches"]
    yards = [load(path) for path in paths]
    assert len(yards) == 26
    first = load(shared / "cases" / "fig-2-1.dxf")
    assert [yard.source for yard in yards if changes_between(first, yard) or changes_between(yard, first)] == []


@pytest.fixture
def revisions():
    """In millimetres: a siding goes, and the main line grows."""
    for name, lines in (("old.dxf", (MAIN, LOOP, SIDING)), ("new.dxf", ([0, 620], LOOP))):
        Plan(*([point * 1000 for point in line] for line in lines), units=4).save(name)
    return "old.dxf", "new.dxf"


def test_the_command_lists_places_in_the_drawings_units(revisions):
    done = run("diff", *revisions)
    assert done.status == 1 and done.out.endswith("old.dxf to new.dxf: 3 changes (2 removed, 1 changed)\n")
    assert "is 20.0 m longer, at 620000.00, 0.00" in done.out
    first = json.loads(run("diff", *revisions, "--json").out)["changes"][0]
    assert [first[key] for key in ("change", "what", "name", "x", "y")] == ["removed", "switch", None, 520000, 0]


def test_a_stored_yard_against_its_drawing_with_options(revisions):
    run("convert", "old.dxf", "-o", "out")
    done = run("diff", "out/yard.json", "old.dxf", "--layer", "TRACK", "--json")
    assert done.status == 0 and json.loads(done.out)["changes"] == []


def test_plots(revisions):
    assert [run("diff", *revisions, "--plot", f"changes.{form}").status for form in ("svg", "dxf", "pdf")] == [1, 1, 2]
    assert any("20.0 m longer" in (text.text or "") for text in ET.parse("changes.svg").iter())
    document = ezdxf.readfile("changes.dxf")
    rings = [(ring.dxf.layer, ring.dxf.center.x) for ring in document.modelspace().query("CIRCLE")]
    assert ("DXF2TRACK_MARKUP_CHANGED", 620000) in rings and len(rings) == 3 and not document.audit().has_errors
    before = Path("new.dxf").read_bytes()
    assert run("diff", *revisions, "--plot", "new.dxf").status == 2 and Path("new.dxf").read_bytes() == before
