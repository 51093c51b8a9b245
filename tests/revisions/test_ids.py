import ezdxf

from dxf2track import Router, load
from dxf2track.revisions import with_ids_from
from tests.support.commands import run
from tests.support.places import DRAWINGS
from tests.support.plans import LOOP, MAIN, Plan

WEST_SIDING = [70, 25 - 5j, -200 - 5j]  # made ids count from the west, so it shifts them all


def shapes(yard):
    return {edge.id: (edge.plus, edge.minus, edge.geometry) for edge in yard.edge_by_id.values()}


def test_what_is_unchanged_keeps_its_id_and_no_id_goes_to_something_else():
    document = ezdxf.readfile(DRAWINGS / "station.dxf")
    document.modelspace().add_lwpolyline(
        [(point.real, point.imag) for point in WEST_SIDING], dxfattribs={"layer": "TRACK"}
    )
    document.saveas("new.dxf")
    run("convert", DRAWINGS / "station.dxf", "-o", "out")
    old, unaided = shapes(load("out/yard.json")), shapes(load("new.dxf"))
    assert run("convert", "new.dxf", "-o", "out", "--ids-from", "out/yard.json").status == 0
    new = shapes(load("out/yard.json"))
    assert [name for name in old if new.get(name) != old[name]] == ["W1"]  # which the siding parts
    assert sum(unaided.get(name) != shape for name, shape in old.items()) > len(old) / 2
    assert {shape[2] for shape in new.values()} == {shape[2] for shape in unaided.values()}


def test_a_yard_with_its_own_ids_is_the_same(station):
    assert with_ids_from(station, station) == station


def test_the_id_of_what_is_gone_is_not_used_again():
    old = Plan(MAIN, LOOP, WEST_SIDING).load()
    new = with_ids_from(old, Plan(MAIN, LOOP, [550, 595 - 5j, 800 - 5j]).load())
    before, after = shapes(old), shapes(new)
    assert sorted(switch.id for switch in new.switches) == ["s2", "s3", "s4"]
    assert all(before[name] == after[name] for name in before.keys() & after.keys())
    assert Router(new).route("@10,0", "@700,-5").distance > 500


def test_findings_speak_of_the_kept_ids():
    gap = [600.4, 900]
    old = Plan(MAIN, LOOP, gap).load()
    [before], [after] = old.errors, with_ids_from(old, Plan(MAIN, LOOP, gap, WEST_SIDING).load()).errors
    assert (after.message, after.edges) == (before.message, before.edges)


def test_it_is_for_one_plan():
    done = run("convert", DRAWINGS, "--ids-from", DRAWINGS / "station.dxf")
    assert done.status == 2 and "one plan" in done.err
