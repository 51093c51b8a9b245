import pickle
from pathlib import Path

import pytest

from dxf2track import Dxf2TrackError, InputError, NoRoute, Router, load
from dxf2track.routing.directions import directions
from dxf2track.yard.storage import dumps
from tests.support.places import DRAWINGS


@pytest.fixture(scope="module")
def router(paper):
    return Router(paper)


def test_directions_name_each_switch_and_the_stop(paper, router):
    route = router.route("5", "4", 150)
    assert route.distance == pytest.approx(170.156 + 30.156 + 150 + 30, abs=0.002)
    assert [text for _, text in directions(route, paper)] == [
        "leave track 5 by its - end (170.2 m)",
        "turnout V3: trailing, from its left leg",
        "draw 150 m on over track 7, switch V4, track 8; STOP once the tail is past switch V3, and REVERSE",
        "turnout V3: facing, straight on",
        "enter track 4 by its - end and stop, arriving backwards",
    ]
    assert sum(step.length for step in route.steps) == pytest.approx(route.distance)
    assert (route.reversals[0].x, route.reversals[0].y) == (302, 0)


def test_a_slip_is_one_instruction_in_the_digraph(paper):
    route = Router(paper, "digraph").route("2", "4")
    assert [text for _, text in directions(route, paper)][1:-1] == ["single slip V1: take the curve"]


@pytest.mark.parametrize(
    ("move", "words"),
    [
        ({"origin": "1", "destination": "7", "length": 100}, "is 70 m; the room on the destination, track 7"),
        ({"origin": "7", "destination": "1", "length": 100}, "is 70 m; the room on the origin"),
        ({"origin": "1", "destination": "11", "occupied": {"8": (10, 10)}}, "track 8 is occupied"),
        ({"origin": "1", "destination": "11", "avoid": ["switch:V5"]}, "switch V5 is avoided"),
        ({"origin": "1", "destination": "10", "locked": {"V5": "straight", "V6": "straight"}}, "V5 is locked straight"),
        ({"origin": "5", "destination": "4", "max_reversals": 0}, "needs 1 reversal"),
        (
            {"origin": "1", "destination": "4", "leave": "-", "enter": "+", "arrive": "backwards"},
            "only arrive forwards",
        ),
        ({"origin": "1", "destination": "4", "length": 235, "clearance": True}, "clear room on the destination"),
        ({"origin": "1", "destination": "2", "length": 20, "leave": "+"}, "no train can make this move"),
    ],
)
def test_no_route_says_why(router, move, words):
    with pytest.raises(NoRoute, match=words):
        router.route(**move)


def test_the_limit_is_the_room_behind_a_switch():
    yard = load(DRAWINGS / "paper-3-2.dxf")
    with pytest.raises(NoRoute, match="move is 170 m; the room behind switch V2, on tracks 2, 1, is the limit"):
        Router(yard).route("3", "4", 200)


def test_the_reason_is_worked_out_only_when_asked_for(paper, monkeypatch):
    calls = []
    monkeypatch.setattr("dxf2track.routing.router.why_not", lambda *_: calls.append(1) or "because")
    with pytest.raises(NoRoute) as caught:
        Router(paper).route("1", "7", 100)
    assert not calls
    assert str(pickle.loads(pickle.dumps(caught.value))) == caught.value.reason == "because"
    assert calls == [1]


@pytest.mark.parametrize(
    ("move", "words"),
    [
        ({"destination": "111"}, "did you mean '11'"),
        ({"destination": "V2"}, "switch:V2"),
        ({"destination": "1"}, "both"),
        ({"length": -1}, "zero or more"),
        ({"length": float("nan")}, "zero or more"),
        ({"via": ["V1.a"]}, "the graph model does not have"),
        ({"state": "state.csv"}, "read_state"),
        ({"locked": ["V2"]}, "its position"),
        ({"leave": "left"}, r"\+ or -"),
        ({"occupied": {"7": (60, 60)}}, "70.0 m long"),
        ({"occupied": {"7": 5}}, "two free lengths"),
        ({"locked": {"V2": "left"}}, "no position 'left'"),
        ({"destination": "@1;2"}, "@X,Y"),
    ],
)
def test_bad_questions(router, move, words):
    with pytest.raises(InputError, match=words):
        router.route(**{"origin": "1", "destination": "4"} | move)


def test_the_two_exceptions_are_apart():
    assert not issubclass(NoRoute, InputError) and not issubclass(InputError, NoRoute)
    assert issubclass(NoRoute, Dxf2TrackError) and issubclass(InputError, Dxf2TrackError)


def test_a_point_means_the_nearest_line_and_not_the_nearest_box(router):
    assert router.route("1", "@300,-3").destination == "7"  # inside the box of track 6


def test_usable_length_runs_between_fouling_points(paper, router):
    # Track 5 closes in from 5 m at x = 252 to 2.5 m at x = 272, so it is 3.5 m away at about x = 264.
    assert paper.edge_by_id["4"].usable_length == pytest.approx(232, abs=0.4)
    assert paper.edge_by_id["8"].usable_length == 220
    assert not router.route("1", "4", 230).warnings
    assert "track 4 has 23" in router.route("1", "4", 235).warnings[0]


def test_no_light_engine_goes_over_the_hump():
    router = Router(load(DRAWINGS / "hump-yard.dxf", profile=DRAWINGS / "hump-yard.toml"))
    assert "Hump" in router.route("R3", "D5", 20).edges
    assert "Engine line" in router.route("R3", "D5", 20, movement="light-engine").edges
    assert "Engine line" in router.route("D5", "R3", 20).edges
    with pytest.raises(InputError, match="did you mean 'light-engine'"):
        router.route("R3", "D5", movement="light-engin")


def test_a_train_of_no_length_reverses_on_its_via_track(router):
    assert router.route("5", "4", via=["1"]).distance == pytest.approx(
        router.route("5", "4", 1, via=["1"]).distance - 3
    )


def test_a_stored_yards_rules_stay_when_a_profile_adds_some():
    Path("yard.json").write_text(
        dumps(load(DRAWINGS / "hump-yard.dxf", profile=DRAWINGS / "hump-yard.toml")), encoding="utf-8"
    )
    Path("more.toml").write_text("[[rule]]\ntracks = ['East']\nno_reversing = true", encoding="utf-8")
    router = Router(load("yard.json", profile="more.toml"))
    assert len(router.yard.rules) == 2 and "Hump" not in router.route("R3", "D5", movement="light-engine").edges
    assert "no rule names the class 'loco'" in router.route("R3", "D5", movement="loco").warnings[0]


def test_a_router_can_go_to_another_process(router, paper):
    distance = router.route("@-300,0", paper.edge_by_id["4"]).distance
    assert pickle.loads(pickle.dumps(router)).route("@-300,0", "4").distance == distance == 584
