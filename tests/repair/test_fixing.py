import json
import math
from pathlib import Path

import ezdxf
import pytest

from dxf2track import load
from tests.support.commands import run
from tests.support.plans import LOOP, MAIN, TURNOUT, Plan, findings, kinds, xy

MISSES = {"gap", "offset", "short-branch", "overshoot"}


def fixed(path):
    """Fixes twice: the first leaves no miss, and the second has nothing to do."""
    before = Path(path).read_bytes()
    first = json.loads(run("validate", path, "--fix", "once.dxf", "--json").out)
    second = json.loads(run("validate", "once.dxf", "--fix", "twice.dxf", "--json").out)
    assert Path(path).read_bytes() == before
    assert first["repairs"] and not second["repairs"]
    assert Path("once.dxf").read_bytes() == Path("twice.dxf").read_bytes()
    assert not ezdxf.readfile("once.dxf").audit().has_errors
    yard = load("once.dxf")
    assert not MISSES.intersection(findings(yard, "error"))
    return yard


DRAW = {
    "line": lambda space, a, b: space.add_line(xy(a), xy(b)),
    "lwpolyline": lambda space, a, b: space.add_lwpolyline(map(xy, (a, a + (b - a) / 100, b))),
    "mirrored": lambda space, a, b: space.add_lwpolyline(
        [(-x, y) for x, y in map(xy, (b, a))], dxfattribs={"extrusion": (0, 0, -1)}
    ),
    "polyline": lambda space, a, b: space.add_polyline2d(map(xy, (b, b + (a - b) * 0.99, a))),
    "3d polyline": lambda space, a, b: space.add_polyline3d([(*xy(p), 0.5) for p in (a, b)]),
    "bulge": lambda space, a, b: space.add_lwpolyline([(*xy(a), 0.004), (*xy(b), 0)], "xyb"),
    "arc": lambda space, a, b: ezdxf.math.ConstructionArc.from_2p_radius(xy(a), xy(b), 6000).add_to_layout(space),
}
FAULTS = {
    "gap": ((600.8, 900), 2),
    "offset": ((600 + 0.4j, 1200), 2),
    "short-branch": ((204 - 0.4j, 300 - 10j), 3),
    "overshoot": ((196 + 0.4j, 300 - 10j), 3),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("entity", DRAW)
def test_each_miss_on_each_entity(fault, entity):
    plan, (ends, turnouts) = Plan(MAIN, LOOP), FAULTS[fault]
    DRAW[entity](plan.space, *ends).dxf.layer = "TRACK"
    assert findings(plan.load()) == [fault]
    yard = fixed(plan.save())
    assert kinds(yard) == {"turnout": turnouts} and not yard.findings


def test_copies_are_dropped_and_blocks_stay():
    plan = Plan([-100, -0.5], [30, 200], [200, 30], [30.04 + 3j, 200 + 20j]).text("note", 40j)
    plan.block("T", TURNOUT)
    plan.insert("T", 0)
    assert not fixed(plan.save()).findings
    space = ezdxf.readfile("once.dxf").modelspace()
    assert sorted(entity.dxftype() for entity in space) == ["INSERT", *["LWPOLYLINE"] * 3, "TEXT"]
    assert space.query("INSERT").first.dxf.insert == (0, 0)


def test_what_is_in_doubt_is_left():
    plan = Plan(MAIN, LOOP, [600.5, 900], [600.5 + 0.3j, 900 + 5.3j], [700, 730 - 80j])
    assert {f.name for f in plan.load().errors if not f.repairs} >= {"gap", "steep-join"}
    done = run("validate", plan.save(), "--fix", "out.dxf")
    assert done.status == 1 and "error[T109" in done.out


@pytest.mark.parametrize("name", ["haldensleben", "helsinki", "aachen-west", "neuss", "koeln-kalk", "koeln-gremberg"])
def test_planted_faults(shared, name):
    yard = fixed(shared / "yards" / f"{name}-faults.dxf")
    truth = json.loads((shared / "yards" / f"{name}-markers.truth.json").read_text(encoding="utf-8"))
    assert sum(switch.kind != "crossing" for switch in yard.switches) == len(truth["switches"])


def test_a_messy_drawing_keeps_its_topology(shared):
    path = shared / "yards" / "haldensleben-messy.dxf"
    before, after = load(path), fixed(path)
    assert kinds(after) == kinds(before)
    assert math.isclose(sum(e.length for e in after.edges), sum(e.length for e in before.edges), abs_tol=1)


@pytest.mark.parametrize(("name", "scale"), [("real/two-ladders", 87), ("operators/binckhorst", None)])
def test_no_switch_is_lost_and_no_error_gained(shared, name, scale):
    path = shared / f"{name}.dxf"
    run("validate", path, "--fix", "fixed.dxf", *(["--scale", scale] if scale else []))
    before, after = load(path, scale=scale), load("fixed.dxf", scale=scale)
    assert kinds(after) == kinds(before) and len(after.errors) <= len(before.errors)
