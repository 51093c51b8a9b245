"""Overhang, signals, tracks of several parts and fouling, on yards whose answers can be read off the drawing."""

from dataclasses import replace
from functools import cache

import pytest

from dxf2track import InputError, NoRoute, Router, load
from dxf2track.routing.directions import directions
from dxf2track.routing.state import gather_state
from dxf2track.yard import BufferStop
from tests.support.plans import LOOP, MAIN, Plan

pytestmark = pytest.mark.parametrize("model", ["graph", "digraph"])
cached = cache(load)


@pytest.fixture
def case(shared, model):
    return lambda name: Router(cached(shared / "cases" / "routing" / f"{name}.dxf"), model)


def about(metres):
    return pytest.approx(metres, abs=0.01)


def test_a_long_train_comes_from_beyond_the_plan(station, model):
    router = Router(station, model)
    with pytest.raises(NoRoute, match="there is a route with --overhang"):
        router.route("W1", "1", 600)
    route, entry = router.route("W1", "1", 600, overhang=True), station.edge_by_id["1"].geometry[0][0]
    head = station.edge_by_id["W1"].length  # its x at the start
    assert route.distance == about(entry + 600 - head)
    assert route.beyond_plan == about(600 - head) and "beyond the edge of the plan" in route.warnings[0]
    closed = replace(station, buffer_stops=(BufferStop("W1", "+", 0, 0),))
    with pytest.raises(NoRoute, match="the room behind the origin, track W1"):
        Router(closed, model).route("W1", "1", 600, overhang=True)


def test_a_long_train_finishes_with_its_head_at_the_wagons(case):
    route = case("split-once").route("West", "1", 700, occupied={"1": (100, 0)}, overhang=True)
    assert route.distance == about(100 + 13.562 + 100)  # its head starts 100 m short of the switch
    assert "with 600.0 m outside track 1" in route.warnings[0]
    with pytest.raises(NoRoute, match="track 1 is occupied"):
        case("split-once").route("West", "1", 700, occupied=["1"], overhang=True)


def test_a_train_too_long_for_any_yard_is_answered(case):
    assert case("balloon").route("A", "t1", 1e9, overhang=True).distance == about(7.175 + 880.833)


def test_from_signal_to_signal(station, model):
    router = Router(station, model)
    assert [router.route("A", "signal:n1", length).distance for length in (0, 50, 700)] == [730] * 3
    assert router.route("1", "N1", 100).distance == about(810 - 100 - station.edge_by_id["1"].geometry[0][0])
    route = router.route("A", "E1", 50, via=["N3"])
    assert "3" in route.edges and [name for step in route.steps for name in step.signals] == ["N3"]
    lines = [text for _, text in directions(route, station)]
    assert lines[0].startswith("start at signal A") and any(line.endswith("passing signal N3") for line in lines)
    with pytest.raises(InputError, match="governs trains that leave track W1 by its - end"):
        router.route("A", "1", leave="+")
    with pytest.raises(InputError, match="no signal 'N9'; did you mean"):
        router.route("A", "signal:N9")
    with pytest.raises(InputError, match="no track 'N22', nor such a signal; did you mean 'N2'"):
        router.route("A", "N22")
    with pytest.raises(InputError, match="is a signal, and a track is needed"):
        router.route("A", "1", avoid=["signal:N1"])


def test_a_track_goes_before_a_signal_of_its_name(station, model):
    renamed = tuple(replace(signal, name="2") if signal.name == "N1" else signal for signal in station.signals)
    router = Router(replace(station, signals=renamed), model)
    assert (router.route("W1", "2").edges[-1], router.route("W1", "signal:2").edges[-1]) == ("2", "1")


def test_one_name_on_tracks_in_a_row(case):
    router, whole, ladder = case("split-twice"), 306.438 + 13.562 + 332.875, 2 * 13.562 + 46.715
    there = router.route("West", "2", 600)
    assert (there.distance, there.destination, there.edges[-3:]) == (about(800 + ladder), "2", ["2~1", "s3.1", "2~2"])
    assert router.route("2", "East", 600).distance == about(whole + ladder)
    assert router.route("2~1", "3~2").distance < whole  # a part can still be left by the crossover
    assert {"3~1", "3~2"} <= set(router.route("West", "East", via=["3"]).edges)
    assert router.route("West", "East", avoid=["1", "2"]).edges[4:7] == ["3~1", "s4.1", "3~2"]
    state = gather_state(router.yard, None, ["2=400..500"])
    assert router.route("West", "2", 400, state=state).distance == about(800 + ladder)
    with pytest.raises(NoRoute, match="is 400 m"):
        router.route("West", "2", 401, state=state)
    assert router.route("2", "East", 100, leave="-", state=state).distance == about(whole - 500 + ladder)


def test_namesakes_side_by_side_are_not_one_track(model):
    yard = Plan(MAIN, LOOP).load()
    twins = tuple(replace(edge, name="5") if edge.id in ("t2", "t3") else edge for edge in yard.edges)
    with pytest.raises(InputError, match="2 tracks are named '5'"):
        Router(replace(yard, edges=twins), model).route("t1", "5")


def test_wagons_beyond_a_fouling_point(case):
    router = case("fork")
    route = router.route("A", "H", 100, occupied={"B": (300, 0)})
    assert route.distance == about(400) and "wagons on track B stand 18.1 m beyond" in route.warnings[0]
    with pytest.raises(NoRoute, match="wagons on track B"):
        router.route("A", "H", 100, occupied={"B": (300, 0)}, clearance=True)
    for clear in (
        {"occupied": {"B": (300, 18.2)}},
        {"occupied": ["B"]},
        {"state": gather_state(router.yard, None, ["B"])},
    ):
        assert not router.route("A", "H", 100, clearance=True, **clear).warnings


def test_a_trains_own_tail_on_a_loop(case):
    router, turning = case("balloon"), {"leave": "-", "enter": "-", "arrive": "forwards"}
    assert "fouls its own tail" in router.route("A", "A", 894, **turning).warnings[0]
    with pytest.raises(NoRoute, match=r"is 861\.5 m; a longer one would foul its own tail"):
        router.route("A", "A", 894, clearance=True, **turning)
    assert not router.route("A", "A", 861, clearance=True, **turning).warnings


def test_only_the_graph_lets_a_point_reverse_at_an_avoided_mouth(model):
    router = Router(Plan([0, 400], [5j, 255 + 5j, 300]).load("[[rule]]\ntracks = ['t3']\nno_reversing = true"), model)
    for options, cause in (({}, "is not for reversing"), ({"avoid": ["t3"]}, "is avoided")):
        if model == "graph":
            warnings = router.route("t1", "t2", **options).warnings
            assert any(f"at the mouth of track t3, although track t3 {cause}" in text for text in warnings)
        else:
            with pytest.raises(NoRoute, match=cause):
                router.route("t1", "t2", **options)


def test_directions_follow_the_head_of_an_overhanging_train(case):
    router = case("split-once")
    lines = directions(router.route("West", "2", 600, overhang=True), router.yard)
    first = 800 - 600  # from the head to the first switch
    assert [at for at, _ in lines] == about([0, first, first + 13.562, first + 60.277, first + 73.839])
    assert "the head's" in lines[0][1]
    assert directions(router.route("West", "2", 300), router.yard)[1][0] == 800
    assert directions(router.route("West", "A", 100), router.yard)[-1][0] == router.route("West", "A", 100).distance
