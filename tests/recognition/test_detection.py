"""Finding the track, the unit and the names with no help."""

import cmath
import random
from itertools import pairwise
from pathlib import Path

import pytest
import shapely
import shapely.ops

from dxf2track import InputError, Router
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
    yard = Plan(MAIN, LOOP).text("1 (800 m)", 300 - 1j).text("2 (750 m)", 300 + 6j).load()
    assert yard.schematic and [yard.edge_by_id[name].length for name in "12"] == [800, 750]
