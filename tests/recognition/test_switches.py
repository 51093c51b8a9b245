import math

import pytest

from dxf2track import Router, load
from tests.support.places import DRAWINGS
from tests.support.plans import LOOP, MAIN, TURNOUT, Plan, arc, findings, kinds

X = ([-100 - 10j, 100 + 10j], [-100 + 10j, 100 - 10j])


def test_every_way_of_drawing_a_switch():
    yard = load(DRAWINGS / "switch-styles.dxf")
    assert kinds(yard) == {"turnout": 8, "three_way": 1, "crossing": 2, "single_slip": 1, "double_slip": 1}
    assert {switch.name for switch in yard.switches} == {"1", "2", "3", None}


def test_the_projects_own_plans(station):
    assert kinds(station) == {"turnout": 12, "three_way": 1, "crossing": 1, "single_slip": 1, "double_slip": 1}
    assert {track.name for track in station.tracks} == {
        None,
        "1",
        "2",
        "3",
        "4",
        "4a",
        "5",
        "6",
        "8",
        "10",
        "W1",
        "W2",
        "E1",
        "E2",
    }
    assert (len(station.signals), len(station.buffer_stops), station.findings) == (12, 4, ())
    hump = load(DRAWINGS / "hump-yard.dxf")
    assert len(hump.edges) >= 589 and not hump.findings


@pytest.mark.parametrize("degrees", [0.3, 1, 5, 10, 30])
def test_a_branch_at_any_usual_angle(degrees):
    yard = Plan([0, 900], [300, 900 + 600j * math.tan(math.radians(degrees))]).load()
    assert [(switch.kind, switch.x, switch.y) for switch in yard.switches] == [("turnout", 300, 0)]


def test_a_tangent_arc_cut_while_still_within_the_tolerance():
    points = arc(100 + 1200j, 1200, -90, -84, step=0.1)
    yard = Plan([0, 103], [103, 400], points[:2], points[1:4], points[3:]).load()
    assert [(switch.kind, round(switch.x)) for switch in yard.switches] == [("turnout", 100)]


@pytest.mark.parametrize(
    "lines",
    [
        X,
        ([-100 - 10j, 0], [0, 100 + 10j], [-100 + 10j, 0], [0, 100 - 10j]),
        ([-100 - 10j, 0.3 + 0.03j], [0.3 + 0.03j, 100 + 10j], X[1]),
        ([-50, 50], [-50j, 50j]),
    ],
    ids=["uncut", "cut at the centre", "cut beside it", "square"],
)
def test_lines_that_only_cross(lines):
    assert kinds(Plan(*lines).load()) == {"crossing": 1}


def test_a_gap_at_a_crossing_is_a_gap_and_not_two_turnouts():
    yard = Plan([-200, 200], [-200 - 10j, -0.4 - 0.02j], [0.4 + 0.02j, 200 + 10j]).load()
    assert not yard.switches and findings(yard, "error") == ["gap"]


def test_two_lines_that_share_a_stretch_are_two_turnouts():
    assert kinds(Plan([-100 - 10j, 0, 20, 120 + 10j], [-100, 120]).load()) == {"turnout": 2}


def test_a_branch_drawn_from_far_back_along_its_line():
    yard = Plan([0, 600], [0, 300, 600 + 30j], [0, 200, 600 - 40j]).load()
    assert [round(switch.x) for switch in yard.switches] == [200, 300]


def test_tangent_turnouts_toe_to_toe_are_no_crossing():
    yard = Plan([-100, 100], arc(300j, 300, -90, -75, 0.2), arc(-300j, 300, 90, 105, 0.2)).load()
    assert kinds(yard) == {"turnout": 2} and len(yard.tracks) == 4


def test_a_block_ends_at_its_ports_and_leaves_its_ornament_out():
    plan = Plan([-100, 0], [30, 200], [30 + 3j, 200 + 20j])
    plan.block("B", [*TURNOUT, (-1j, 1j), (0, 5 - 0.5j)], circle=3 - 2j)
    plan.insert("B", 0, attributes={"TYPE": "1:10", "NR": "12"})
    yard = plan.load()
    assert [(s.kind, s.name) for s in yard.switches] == [("turnout", "12")]
    assert sorted(round(edge.length, 1) for edge in yard.edges) == [30, 30.1, 100, 170, 170.8]


def test_a_marker_with_a_leg_of_its_own_makes_no_switch():
    plan = Plan(MAIN, LOOP)
    plan.block("M", [(0, 8), (0, 8 + 2j)])
    plan.insert("M", 100, attributes={"ID": "a"})
    plan.insert("M", 500, 180, attributes={"ID": "b"})
    assert [(s.kind, s.name) for s in plan.load().switches] == [("turnout", "a"), ("turnout", "b")]


def test_a_scissors_in_one_block():
    plan = Plan([-100, 0], [-100 + 5j, 5j], [60, 160], [60 + 5j, 160 + 5j])
    plan.block("S", [(0, 60), (5j, 60 + 5j), (10, 50 + 5j), (10 + 5j, 50)])
    plan.insert("S", 0)
    yard = plan.load()
    assert kinds(yard) == {"turnout": 4, "crossing": 1} and len(yard.tracks) == 4


def test_a_ring():
    plan = Plan()
    plan.space.add_lwpolyline(
        [(0, 0, 0), (300, 0, 1), (300, 400, 0), (0, 400, 1)], "xyb", close=True, dxfattribs={"layer": "TRACK"}
    )
    yard = plan.load()
    assert [round(track.length, 1) for track in yard.tracks] == [round(600 + 400 * math.pi, 1)]
    assert Router(yard).route("t1", "t1", 50, "+", "-").distance == yard.tracks[0].length
    plan.line([100, 300 - 20j])
    assert kinds(plan.load()) == {"turnout": 1}


@pytest.mark.parametrize(
    ("heights", "expected"), [((0, 7), {}), ((48, 48.5), {"crossing": 1}), ((0, 248), {"crossing": 1})]
)
def test_tracks_on_two_levels_do_not_meet(heights, expected):
    plan = Plan()
    for line, height in zip(X, heights):
        plan.line(line, elevation=height)
    assert kinds(plan.load()) == expected


def test_an_end_above_another_track_is_no_switch_and_no_error():
    plan = Plan(MAIN, LOOP)
    plan.line([300, 600 - 30j], elevation=7)
    yard = plan.load()
    assert kinds(yard) == {"turnout": 2} and not yard.errors and "doubtful-junction" in findings(yard)


def test_signals_and_buffer_stops(paper):
    assert [(s.name, s.track, round(s.position), s.direction) for s in paper.signals] == [
        ("S5", "5", 138, "-"),
        ("S4", "4", 218, "-"),
        ("L", "11", 68, "+"),
    ]
    plan = Plan(MAIN, LOOP, [600 - 1j, 600 + 1j])
    plan.block("X7", [(-1j, 1j)])
    plan.insert("X7", 0)
    assert [(stop.x, stop.end) for stop in plan.load().buffer_stops] == [(0, "+"), (600, "-")]


def test_shading_in_a_block_and_a_pointed_buffer_stop_are_no_switches():
    plan = Plan([-100, 0], [30, 200], [30 + 3j, 200 + 20j])
    plan.block("B", [*TURNOUT, *((x, (x + 1) * (1 + 0.1j)) for x in (2, 4, 6))])
    plan.block("V", [(0, 2 + 1j), (0, 2 - 1j)])
    plan.insert("B", 0)
    plan.insert("V", 200)
    yard = plan.load()
    assert (kinds(yard), len(yard.buffer_stops), findings(yard)) == ({"turnout": 1}, 1, [])
