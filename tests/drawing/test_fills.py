"""Filled shapes are read as outlines, apart from the lines."""

import pytest

from dxf2track.drawing.reading import read_drawing
from dxf2track.profile import Profile
from tests.support.plans import Plan


def solid(space):
    space.add_solid([(0, 0), (10, 1), (10, -1)])


def hatch(space):
    space.add_hatch().paths.add_polyline_path([(0, 0), (10, 1), (10, -1)])


def tapered(space):
    space.add_lwpolyline([(0, 0, 0, 2), (10, 0, 0, 0)], format="xyse")


@pytest.mark.parametrize("draw", [solid, hatch, tapered])
def test_a_wedge_loose_and_in_a_block(draw):
    plan = Plan()
    draw(plan.space)
    draw(plan.block("W"))
    plan.insert("W", 100)
    drawing = read_drawing(plan.save(), Profile())
    assert [set(fill.points) for fill in drawing.fills] == [{0, 10 + 1j, 10 - 1j}, {100, 110 + 1j, 110 - 1j}]
    assert not drawing.strokes and drawing.symbols[0].fills == drawing.fills[1:]
