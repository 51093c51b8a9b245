"""Entities that are read in bulk give the very drawing that they give through ezdxf."""

import gc
import random
from unittest import mock

import pytest

from dxf2track import InputError
from dxf2track.drawing import plain
from dxf2track.drawing.opening import open_source
from dxf2track.drawing.reading import read_drawing
from dxf2track.findings import Report
from dxf2track.profile import Profile
from tests.support.drawings import contents
from tests.support.places import DRAWINGS, SHARED
from tests.support.plans import Plan

FILES = sorted(str(path.relative_to(SHARED)) for path in SHARED.glob("*/**/*") if path.suffix.lower() == ".dxf")


def read(path):
    gc.disable()
    try:
        drawing = read_drawing(path, Profile())
    except InputError as error:
        return {"refused": str(error)}
    finally:
        gc.enable()
    return contents(drawing) | {"findings": [(f.name, f.handles) for f in drawing.report.findings]}


def assert_same_both_ways(path):
    quick = read(path)
    with mock.patch.object(plain, "READERS", {}):
        thorough = read(path)
    assert quick.keys() == thorough.keys()
    for part, values in quick.items():
        assert next(((a, b) for a, b in zip(values, thorough[part], strict=True) if a != b), None) is None


@pytest.mark.parametrize("name", FILES or ["absent"])
def test_other_peoples_drawings(shared, name):
    assert_same_both_ways(shared / name)


def test_an_ordinary_plan_leaves_no_entity_of_its_model_to_ezdxf():
    assert not len(open_source(DRAWINGS / "station.dxf", Profile(), Report()).document.modelspace())


def random_entities(space, chance, new):
    def point():
        return chance.uniform(-99, 99), chance.uniform(-99, 99), chance.choice((0, 0, 7.5))

    def some(**options):
        options |= {"layer": ("A", "a", "OFF"), "color": (0, 3), "linetype": ("BYBLOCK",), "invisible": (0, 0, 0, 1)}
        options |= {"extrusion": ((0, 0, -1), (0, 0.6, 0.8)), "lineweight": (-1, 35)}
        return {key: chance.choice(values) for key, values in options.items() if chance.random() < 0.4}

    for _ in range(25):
        rows = [(*point()[:2], 0, chance.choice((0, 0, 1)), chance.choice((0, 0, 0.3, 1e-15))) for _ in range(4)]
        rows, closed = rows[: chance.randint(1, 4)], chance.random() < 0.3
        text = {"halign": range(6), "valign": range(4), "rotation": (30,), "width": (0.5,), "align_point": (point(),)}
        space.add_line(point(), point(), some())
        space.add_arc(point(), chance.choice((0, 5)), chance.choice((0, 90)), chance.choice((0, 360, 45)), True, some())
        space.add_circle(point(), 3, some())
        space.add_polyline2d(rows, "xyseb", close=closed, dxfattribs=some(elevation=((0, 0, 2),)))
        space.add_polyline3d([point() for _ in rows], close=closed, dxfattribs=some())
        space.add_text(chance.choice(("7", "%%u7 a", " ", "Ж")), dxfattribs=some(insert=(point(),), **text))
        if new:
            space.add_lwpolyline(rows, close=closed, dxfattribs=some(elevation=(2,), const_width=(0.5,)))
            options = some(insert=(point(),), attachment_point=range(1, 10), rotation=(20,), text_direction=((0, 2),))
            space.add_mtext(chance.choice(("7", r"{\C1;a}\Pb", "long " * 80)), options)
        if space.is_modelspace:
            insert = space.add_blockref("B", point(), some(rotation=(40,), xscale=(-1, 2), yscale=(2,)))
            for tag in "XY"[: chance.randrange(3)]:
                insert.add_attrib(tag, "9", point(), some(flags=(1,), **text))


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R12", "bin"), ("R2000", "bin"), ("R2018", "asc")])
def test_entities_with_random_properties(version, form):
    plan, chance = Plan(version=version), random.Random(version + form)
    plan.document.layers.add("OFF").off()
    for space in (plan.block("B"), plan.space, plan.document.paperspace()):
        random_entities(space, chance, version != "R12")
    assert_same_both_ways(plan.save(fmt=form))
