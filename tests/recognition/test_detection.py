"""Finding the track, the unit and the names with no help."""

import cmath
import random
from itertools import pairwise
from pathlib import Path

import pytest
import shapely
import shapely.ops

from dxf2track import InputError, Router
from dxf2track.drawing import Label
from dxf2track.recognition.labels.texts import read_text
from dxf2track.recognition.settings import Scale
from tests.support.plans import LOOP, MAIN, Plan, arc, findings, kinds, xy

YARD = (
    MAIN,
    LOOP,
    [130, 175 - 5j, 425 - 5j, 470],
    [160 + 5j, 205 + 10j, 395 + 10j, 440 + 5j],
    [190 - 5j, 235 - 10j, 365 - 10j, 410 - 5j],
)
LENGTH = sum(abs(b - a) for line in YARD for a, b in pairwise(line))


def is_the_yard(yard, within=0.05):
    return kinds(yard) == {"turnout": 8} and abs(sum(edge.length for edge in yard.edges) - LENGTH) < within


def scaled(factor, lines=YARD):
    return [[point * factor for point in line] for line in lines]


def rails(gauge, lines=YARD):
    return [
        [
            complex(*p)
            for p in shapely.LineString(map(xy, line)).offset_curve(side * gauge / 2, join_style="mitre").coords
        ]
        for line in lines
        for side in (1, -1)
    ]


@pytest.mark.parametrize("one_layer", [False, True])
def test_scenery_stays_out(one_layer):
    plan, chance = Plan(*YARD, layer="0" if one_layer else "L7"), random.Random(3)

    def on(layer):
        return {"layer": "0" if one_layer else layer}

    plan.line([-50 - 99j, 650 - 99j, 650 + 99j, -50 + 99j], close=True, **on("L1"))
    plan.line([250 + 12j, 350 + 12j, 350 + 16j, 250 + 16j], close=True, **on("L2"))
    for n in range(5):
        plan.line([500 - 90j + n * 8j, 620 - 90j + n * 8j], **on("L1"))
        plan.line([500 + 30 * n - 90j, 500 + 30 * n - 58j], **on("L1"))
    for x in range(0, 90, 2):
        plan.line([x - 1.3j, x + 1.3j], **on("L3"))
    for _ in range(30):
        points = [complex(chance.uniform(0, 600), chance.uniform(-80, 80))]
        for step in range(6):
            points.append(points[-1] + cmath.rect(15, step % 2 + chance.uniform(0, 0.5)))
        plan.line(points, **on("Gleisplan_Gelaende"))
    assert is_the_yard(plan.load())


def test_track_on_several_layers_and_a_frozen_one():
    plan = Plan()
    for line, layer in zip(YARD, "aabbc"):
        plan.line(line, layer=layer)
    plan.line([20, 400 + 40j], layer="old")
    plan.document.layers.add("old").freeze()
    assert is_the_yard(plan.load())
    assert kinds(plan.load(layer=["A", "old"])) == {"turnout": 3}


def test_a_layer_that_is_not_there():
    with pytest.raises(InputError, match="did you mean 'TRACK'"):
        Plan(*YARD).load(layer="TRAK")


def test_buildings_alone_are_no_track():
    plan = Plan(layer="0")
    plan.line([0, 30, 30 + 20j, 20j], close=True)
    with pytest.raises(InputError, match="no track found"):
        plan.load()


@pytest.mark.parametrize(
    ("factor", "header", "warned"),
    [
        (1, 6, False),
        (1, 0, False),
        (1000, 0, False),
        (1000, 6, True),
        (1, 4, True),
        (1, 1, True),
        (100, 4, True),
        (1 / 0.3048, 2, False),
        (1 / 0.3048, 6, True),
    ],
)
def test_the_unit(factor, header, warned):
    yard = Plan(*scaled(factor), units=header).load()
    assert is_the_yard(yard) and findings(yard) == ["unit"] * warned


def test_a_model_railway():
    plan = Plan(*scaled(1000 / 87), units=4)
    assert is_the_yard(plan.load(scale=87))
    yard = Plan(*scaled(1000 / 87, rails(1.4355)), units=4).load()
    assert is_the_yard(yard, 1) and yard.scale == 87 and findings(yard) == ["unit"]


@pytest.mark.parametrize("gauge", [0.75, 1.0, 1.435, 1.52, 1.668])
def test_two_rails_cut_into_unequal_pieces(gauge):
    chance, pieces = random.Random(1), []
    for rail in rails(gauge):
        line = shapely.LineString(map(xy, rail))
        cuts = [0, *sorted(chance.random() for _ in range(9)), 1]
        pieces += [
            [complex(*p) for p in shapely.ops.substring(line, a, b, normalized=True).coords] for a, b in pairwise(cuts)
        ]
    assert is_the_yard(Plan(*pieces).load(), within=1)


@pytest.mark.parametrize("layer", ["TRACK", "RAILS"])
def test_a_centreline_is_preferred_to_its_rails(layer):
    plan = Plan(*YARD)
    for rail in rails(1.435):
        plan.line(rail, layer=layer)
    assert is_the_yard(plan.load())


def test_curved_rails():
    lines = ([-100, 200], arc(300j, 300, -90, -60, 0.5))
    assert kinds(Plan(*rails(1.435, lines)).load()) == {"turnout": 1}


def test_names_go_one_to_one_and_not_from_heights_or_tables():
    plan = Plan(MAIN, LOOP).text("1", 300 - 1j).text("2", 300 + 6j).text("1", 101 - 2j).text("2", 499 - 2j)
    plan.text("48.25", 50 + 1j).text("km 12.3", 550 + 1j).text("1", 300 + 80j).text("2", 300 + 85j)
    yard = plan.load()
    assert [switch.name for switch in yard.switches] == ["1", "2"]
    assert {track.name: track.geometry[1][1] for track in yard.tracks if track.name} == {"1": 0, "2": 5}
    assert not yard.findings


def test_two_switches_close_together_keep_their_own_numbers():
    """Each number is 4 m from its own switch, and two of them are nearer to the other one."""
    plan = Plan(
        [0, 900],
        *([x, x + 45 + side, x + 80 + side] for x, side in ((100, 5j), (103, -5j), (300, 5j), (500, -5j), (700, 5j))),
    )
    places = {"W1": 103 + 2.6j, "W2": 100 - 2.6j, "W3": 300 - 4j, "W4": 500 + 4j, "W5": 700 - 4j}
    for name, at in places.items():
        plan.text(name, at)
    assert [switch.name for switch in plan.load().switches] == list(places)


def test_a_value_that_every_block_shares_is_no_name():
    plan = Plan(*YARD)
    plan.block("M", [(-1j, 1j)])
    for line in YARD[1:]:
        for end in (line[0], line[-1]):
            plan.insert("M", end, attributes={"NR": "XX"})
    assert {switch.name for switch in plan.load().switches} == {None}


def schematic():
    plan = Plan(
        [0, 300],
        [60 + 1j, 63 + 1j, 72 + 10j, 228 + 10j, 237 + 1j, 240 + 1j],
        [90, 100 - 10j, 180 - 10j],
        units=4,
        layer="0",
    )
    return plan.text("1", 140 + 2j, height=2.5).text("2", 140 + 12j, height=2.5).text("3", 140 - 8j, height=2.5)


def test_a_schematic_takes_its_lengths_from_text():
    yard = schematic().text("L=640 m", 170 + 2j, height=2.5).text("(1 200 m)", 170 + 12j, height=2.5).load()
    assert kinds(yard) == {"turnout": 3} and not yard.errors
    assert [(yard.edge_by_id[name].length, yard.edge_by_id[name].estimated) for name in "12"] == [
        (640, False),
        (1200, False),
    ]
    assert yard.edge_by_id["3"].estimated and 250 < yard.edge_by_id["3"].length < 700
    route = Router(yard).route("1", "3")
    assert route.estimated and "not to scale" in route.warnings[0]


def test_a_schematic_takes_its_lengths_from_a_file():
    Path("lengths.csv").write_text("Track;Length (m)\n1;640,5\n3;90\n33;5\n", encoding="utf-8")
    yard = schematic().load(lengths="lengths.csv")
    assert [yard.edge_by_id[name].length for name in "13"] == [640.5, 90]
    assert findings(yard) == ["estimated-length", "unused-override"]


def test_written_lengths_show_a_flat_plan_to_be_a_schematic():
    plan = Plan(*scaled(2, (MAIN, LOOP)), units=4).text("1 (400 m)", 600 - 2j).text("2 (350 m)", 600 + 12j)
    yard = plan.load()
    assert yard.schematic and [yard.edge_by_id[name].length for name in "12"] == [400, 350]


def test_notes_do_not_make_a_true_plan_a_schematic():
    plan = Plan(MAIN, LOOP).text("4,50 m", 200 + 2j).text("4,50 m", 400 + 3j).text("Platform 210 m", 300 + 7j)
    assert not plan.text("Detail A (not to scale)", 90j).load().findings


def test_a_schematic_with_a_single_ladder():
    yard = Plan([0, 200], [20, 50 + 30j, 200 + 30j], [30 + 10j, 200 + 10j], [40 + 20j, 200 + 20j], units=4).load()
    assert yard.schematic and kinds(yard) == {"turnout": 3}


@pytest.mark.parametrize(
    ("text", "name", "length"),
    [
        ("Gleis 3 610 m", "Gleis 3", 610),
        ("1\n850 m", "1", 850),
        ("L=95.250 m", None, 95.25),
        ("2 (1,240 m)", "2", 1240),
        ("4 ca. 610,5 metres", "4", 610.5),
        ("1000'", None, 304.8),
        ("Platform Loop", "Platform Loop", None),
        ("3m", "3m", None),
        ("LEAD 900' CLEAR", "LEAD", 274.32),
        ("CV-1\nNº 8", "CV-1", None),
        ("R101", "R101", None),
    ],
)
def test_texts(text, name, length):
    found = read_text(Label(text, 0, 1), Scale())
    assert (found.name, found.length and found.length.metres) == (name, length and pytest.approx(length))


@pytest.mark.parametrize("text", ["101.6", "RL 101.31", "11+00", "12,1", "R=300 m", "1:9", "Platform 2", "4,50 m"])
def test_texts_that_name_nothing(text):
    assert read_text(Label(text, 0, 1), Scale()) is None


def test_numbers_of_masts_name_no_track():
    plan = Plan(MAIN, LOOP).text("2", 300 + 6j)
    for number in range(10):
        plan.text(f"12-{number}", 160 + 30 * number + 7.5j)
    assert {track.name for track in plan.load().tracks} == {None, "2"}


@pytest.mark.parametrize("layer", ["RAILROAD_SIDING", "TRACK_WATERLOO", "Road 4"])
def test_a_layers_name_does_not_overrule_its_lines(layer):
    plan = Plan(*YARD[:-1])
    plan.line(YARD[-1], layer=layer)
    assert is_the_yard(plan.load())


@pytest.mark.parametrize(("start", "fault"), [(54.5 - 0.5j, "short-branch"), (45.5 + 0.5j, "overshoot")])
def test_a_faulty_siding_on_another_layer_is_kept_and_reported(start, fault):
    plan = Plan(MAIN, LOOP)
    plan.line([start, 95 - 5j, 300 - 5j], layer="B")
    assert findings(plan.load()) == [fault]


@pytest.mark.parametrize("offsets", [[1.65], [1.5, -6.5]])
def test_a_platform_edge_is_no_rail(offsets):
    plan = Plan(MAIN, LOOP)
    for offset in offsets:
        plan.line([160 + (5 + offset) * 1j, 440 + (5 + offset) * 1j], layer="L2")
    yard = plan.load()
    assert kinds(yard) == {"turnout": 2} and len(yard.tracks) == 4 and not yard.findings


def test_clearance_lines_are_not_track():
    plan = Plan(*YARD, layer="L1")
    for line in rails(4.2):
        plan.line(line, layer="L2")
    assert is_the_yard(plan.load())


def test_rails_with_two_lines_each():
    assert is_the_yard(Plan(*rails(1.435), *rails(1.569)).load(), within=1)


def test_rails_of_which_only_some_have_a_centreline():
    plan = Plan(*YARD[:-1])
    for rail in rails(1.435):
        plan.line(rail, layer="RR")
    assert is_the_yard(plan.load(), within=1)


def test_rails_in_feet_under_a_header_of_metres():
    yard = Plan(*scaled(1 / 0.3048, rails(1.435))).load()
    assert is_the_yard(yard, within=1) and findings(yard) == ["unit"]
