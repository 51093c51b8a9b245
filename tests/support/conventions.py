"""One small station, a line with a loop, in each convention of drafting. All is on layer 0 unless it says otherwise."""

from itertools import pairwise

import shapely

from tests.support.plans import Plan, xy

MAIN, LOOP = [0, 170], [25, 55 + 5j, 115 + 5j, 145]
LENGTH = sum(abs(b - a) for line in (MAIN, LOOP) for a, b in pairwise(line))
TOES = ((25, 1), (145, -1))  # each with the way that its legs go
CONVENTIONS = {}


def convention(title, **differs):
    """`differs` says where the right reading is not the plain station's."""

    def register(draw):
        CONVENTIONS[title] = draw, differs
        return draw

    return register


def station(*lines, **options):
    return Plan(*(lines or (MAIN, LOOP)), layer="0", **options)


def with_lines(*lines):
    return station(MAIN, LOOP, *lines)


def fill(plan, corners, layer="0"):
    plan.space.add_hatch(dxfattribs={"layer": layer}).paths.add_polyline_path(list(map(xy, corners)))


def wedge(toe, way, length=12):
    return [toe, toe + way * length, toe + way * length + length / 6 * 1j]


def in_paper(lines, along, across):
    return [[complex(p.real * 1000 / along, p.imag * 1000 / across) for p in map(complex, line)] for line in lines]


@convention("Each dash is a line")
def dashes():
    pieces = []
    for a, b in (*pairwise(MAIN), *pairwise(LOOP)):
        count, step = int(abs(b - a) / 4 + 0.9), (b - a) / abs(b - a)
        pieces += [[a + 4 * n * step, a + min(4 * n + 3, abs(b - a)) * step] for n in range(count)]
    return station(*pieces)


@convention("Broken for a number", names={"1", "2"})
def broken_for_text():
    plan = station([0, 82], [88, 170], [25, 55 + 5j, 82 + 5j], [88 + 5j, 115 + 5j, 145])
    return plan.text("1", 85, height=2).text("2", 85 + 5j, height=2)


@convention("Broken under a bridge")
def broken_for_bridge():
    track = [0, 78], [92, 170], [25, 55 + 5j, 78 + 5j], [92 + 5j, 115 + 5j, 145]
    return station(*track, [79 - 9j, 79 + 14j], [91 - 9j, 91 + 14j])


@convention("Gaps at insulated joints")
def joints():
    ticks = [[x - 0.8j, x + 0.8j] for x in (12, 13.2, 70, 71.2, 157, 158.2)]
    return station([0, 12], [13.2, 70], [71.2, 157], [158.2, 170], LOOP, *ticks)


@convention("Schematic, with legs that stop short", schematic=True)
def short_legs():
    return station(MAIN, [31.2 + 1.2j, 42 + 12j, 128 + 12j, 138.8 + 1.2j], units=0)


@convention("Arrows on the line")
def arrows():
    return with_lines(*([tip, tip - 4 + side] for tip in (14, 90, 90 + 5j) for side in (1j, -1j)))


@convention("Leaders, kilometre line, fouling bars")
def leaders():
    plan = with_lines([70, 78 - 9j, 92 - 9j], [110 - 8j, 110 + 12j], [46 + 0.6j, 46 + 2.9j], [124 + 0.6j, 124 + 2.9j])
    return plan.text("km 12.345", 85 - 7.5j, height=2).text("km 12.4", 110 + 14j, height=2)


@convention("Construction lines")
def tangents():
    plan = station([0, 170], [115 + 5j, 145], [65 + 5j, 115 + 5j], [25, 45.136 + 3.356j])
    plan.space.add_lwpolyline([(45.136, 3.356, -0.04131), (65, 5, 0)], "xyb")
    plan.line([45.136 + 3.356j, 55 + 5j, 65 + 5j])
    return plan


@convention("Triangles with a closing side")
def triangles():
    plan = station()
    for toe, way in TOES:
        plan.line(wedge(toe, way), close=True)
    return plan


@convention("Hatched wedges")
def hatched():
    return with_lines(
        *([toe + way * d, toe + way * (d + 0.5) + (d + 0.5) / 6 * 1j] for toe, way in TOES for d in range(5, 14))
    )


@convention("The wedge is the only line there")
def only_wedges():
    plan = station([0, 25], [37, 133], [145, 170], [37 + 2j, 55 + 5j, 115 + 5j, 133 + 2j])
    for toe, way in TOES:
        fill(plan, wedge(toe, way), layer="SYMBOLS")
    return plan


DIAMOND = [0, 170], [0 - 6j, 49 - 6j, 121 + 6j, 170 + 6j]
DOUBLE_SLIP = {"kinds": {"double_slip": 1}, "ends": 4, "length": None}


@convention("A slip as two filled wedges", **DOUBLE_SLIP)
def slip_as_wedges():
    plan = Plan(*DIAMOND)
    for way in (1, -1):
        fill(plan, [85, 85 + 12 * way, 85 + (12 + 2j) * way])
    return plan


@convention("A single slip as a stroke beside it", kinds={"single_slip": 1}, ends=4, length=None)
def slip_as_stroke():
    return Plan(*DIAMOND, [80 + 0.4j, 90 + 1.25j])


@convention("A slip as a named block", **DOUBLE_SLIP)
def slip_as_block():
    plan = Plan(*DIAMOND)
    plan.block("DKW_190", [(-1j, 1j)])
    plan.insert("DKW_190", 85)
    return plan.text("DKW", 85 - 4j, height=2)


def beside(line, offset):
    return [complex(*p) for p in shapely.LineString(map(xy, line)).offset_curve(offset, join_style="mitre").coords]


@convention("Two rails and sleepers")
def rails():
    sleepers = [[x - 1.3j, x + 1.3j] for x in range(1, 170, 2)]
    return station(*(beside(line, side * 0.7175) for line in (MAIN, LOOP) for side in (1, -1)), *sleepers)


@convention("Two rails over a pit")
def pit():
    plan = station(*(beside(line, side * 0.7175) for line in (MAIN, LOOP) for side in (1, -1)))
    plan.line([57 + 4.45j, 113 + 4.45j, 113 + 5.55j, 57 + 5.55j], close=True, layer="P")
    return plan


@convention("Narrow gauge: axis and rails")
def axis_and_rails():
    plan = station()
    for line in (MAIN, LOOP):
        plan.line(beside(line, 0.45), layer="A")
        plan.line(beside(line, -0.45), layer="A")
    return plan


@convention("Thin fills")
def ribbons():
    plan = Plan(layer="0")
    for line in (MAIN, LOOP):
        fill(plan, [*beside(line, 0.2), *beside(line, -0.2)[::-1]])
    return plan


@convention("Each feature in a block")
def wrapped():
    plan = Plan(layer="0")
    for number, line in enumerate((MAIN, LOOP)):
        plan.block(f"F{number}").add_lwpolyline([xy(point - 20j) for point in line])
        plan.insert(f"F{number}", 20j)
    return plan


@convention("A legend with a turnout")
def legend():
    plan = with_lines([115 - 24j, 160 - 24j], [125 - 24j, 155 - 19j])
    plan.line([110 - 28j, 170 - 28j, 170 - 15j, 110 - 15j], close=True)
    return plan.text("Legend", 120 - 18j, height=2)


@convention("A siding to be removed", warns=["removed-track"])
def removed():
    crosses = [[x - 1 - 5j - side, x + 1 - 5j + side] for x in (100, 115, 130, 145) for side in (1j, -1j)]
    return with_lines([60, 90 - 5j, 155 - 5j], *crosses)


@convention("Millimetres of paper")
def paper():
    return station(*in_paper((MAIN, LOOP), 200, 200), units=4).text("Scale 1:200", 425 - 30j, height=10)


@convention("Signals as boards", signals={"C1", "C2"})
def boards():
    plan = station()
    for name, foot in (("C1", 100 - 2.2j), ("C2", 100 + 7.2j)):
        plan.line([foot - 0.7j, foot + 0.7j])
        plan.line([foot, foot + 3])
        plan.line([foot + 3 - 0.8j, foot + 4.6 - 0.8j, foot + 4.6 + 0.8j, foot + 3 + 0.8j], close=True)
        plan.text(name, foot - 2.5, height=1.5)
    return plan


@convention("Two scales")
def two_scales():
    plan = station(*in_paper((MAIN, LOOP), 1000, 250), units=4)
    return plan.text("Scale horizontal 1:1000, vertical 1:250", 85 - 6j, height=3)


@convention("Signals as loose lines", signals={"N1", "N2"}, names={"1", "2"})
def loose_signals():
    plan = station().text("1", 70 - 1.8j, height=2).text("2", 70 + 6.8j, height=2)
    for name, foot in (("N1", 100 - 2.2j), ("N2", 100 + 7.2j)):
        plan.line([foot - 0.7j, foot + 0.7j])
        plan.line([foot, foot + 4])
        plan.space.add_circle(xy(foot + 4.8), 0.8)
        plan.text(name, foot - 2.5, height=1.5)
    return plan


@convention(
    "Levers, and a type under each number", switches={"C1", "C2", "C3"}, kinds={"turnout": 3}, ends=3, length=None
)
def levers():
    plan = with_lines([60, 90 - 5j, 155 - 5j])
    plan.block("M", [(0, 1.5 + 1.5j)], circle=0)
    for name, toe in (("C1", 25 - 2.5j), ("C2", 60 + 2.5j), ("C3", 145 - 2.5j)):
        plan.insert("M", toe)
        plan.space.add_mtext(f"{name}\n1:9", {"insert": xy(toe - 3), "char_height": 1.2, "attachment_point": 5})
    return plan


@convention("Schematic of both rails", schematic=True)
def both_rails():
    return station(
        *(beside(line, side) for line in (MAIN, [30, 44 + 14j, 126 + 14j, 140]) for side in (1, -1)), units=0
    )


@convention("Traced by hand")
def traced():
    corners = [[0, 10], [10.06, 60], [60.05, 100], [100.13, 130], [130.07, 160], [160.04, 170]]
    return station(*corners, [25 + 0.03j, 55 + 5j], [55.08 + 5j, 115 + 5j], [115.06 + 5j, 145 + 0.04j])


@convention("A grid of coordinates")
def grid():
    upright = [[x - 45j, x + 35j] for x in (-10, 30, 70, 110, 150)]
    return with_lines(*upright, *([-20 + y, 180 + y] for y in (-35j, 5j)))


@convention("Staggered contact wires")
def wires():
    plan = Plan(MAIN, LOOP, layer="TRACK")
    plan.line([x + (0.2j if x % 68 else -0.2j) for x in range(0, 171, 34)], layer="W")
    plan.line([25 + 0.2j, 55 + 4.8j, 85 + 5.2j, 115 + 4.8j, 145 + 0.2j], layer="W")
    return plan


@convention("Samples of line, with no caption")
def samples():
    return with_lines([-20j, 22 - 20j]).text("Existing track", 38 - 20j, height=2)


@convention("Each alignment runs on to its corner", length=None)
def alignment():
    plan = station([-25, 170], LOOP)
    plan.space.add_lwpolyline([(-64.696, 4.883, 0.06128), (-25, 0, 0)], "xyb")
    plan.line([-64.696 + 4.883j, -45.147, -25])
    return plan


@convention("A fence and a platform")
def surroundings():
    plan = station()
    plan.line([60 - 1.7j, 125 - 1.7j, 125 - 6j, 60 - 6j], close=True)
    plan.line([12j, 80 + 13j, 170 + 12j], layer="F")
    return plan
