import math
import re
import sys
from pathlib import Path

import ezdxf
import pytest
import shapely
from ezdxf import xclip

from dxf2track import InputError, load
from dxf2track.drawing.reading import read_drawing
from dxf2track.profile import Profile
from tests.support.places import SHARED
from tests.support.plans import LOOP, MAIN, Plan, findings, kinds, xy

QUARTER = 250 * math.pi


def read(path):
    return read_drawing(Path(path), Profile())


def ends(plan):
    return [
        {complex(round(p.real, 3), round(p.imag, 3)) for p in (s.points[0], s.points[-1])}
        for s in read(plan.save()).strokes
    ]


CURVES = {
    "arc": lambda space: space.add_arc((0, 0), 500, 0, 90),
    "mirrored arc": lambda space: space.add_arc((0, 0), 500, 90, 180, dxfattribs={"extrusion": (0, 0, -1)}),
    "bulge": lambda space: space.add_lwpolyline([(0, 500, -math.tan(math.pi / 8)), (500, 0, 0)], "xyb"),
    "old polyline": lambda space: space.add_polyline2d([(500, 0, math.tan(math.pi / 8)), (0, 500, 0)], "xyb"),
    "ellipse": lambda space: space.add_ellipse((0, 0), (500, 0), 1, 0, math.pi / 2),
    "spline": lambda space: space.add_rational_spline([(500, 0), (500, 500), (0, 500)], [1, 0.5**0.5, 1], degree=2),
}


@pytest.mark.parametrize("curve", CURVES)
def test_curves_keep_their_true_length_and_place(curve):
    plan = Plan()
    CURVES[curve](plan.space)
    [track] = plan.load().tracks
    assert track.length == pytest.approx(QUARTER, abs=0.005)
    assert all(math.hypot(x, y) == pytest.approx(500, abs=0.002) and min(x, y) >= 0 for x, y in track.geometry)


def test_a_turned_block_in_an_unevenly_scaled_one():
    plan = Plan()
    plan.block("INNER", [(0, 10)]).add_arc((0, 0), 10, 0, 90)
    plan.block("OUTER").add_blockref("INNER", (1, 0), {"rotation": 90})
    plan.insert("OUTER", 100j, xscale=-3, yscale=2)
    assert ends(plan) == [{-3 + 100j, -3 + 120j}, {-3 + 120j, 27 + 100j}]


def test_copies_clips_and_hidden_parts():
    plan = Plan()
    block = plan.block("B", [(0, 10)])
    block.add_line((0, 5), (10, 5), dxfattribs={"invisible": 1})
    plan.insert("B", 0).grid((2, 1), (20, 0))
    xclip.XClip(plan.insert("B", 100)).set_block_clipping_path([(-1, -1), (4, 1)])
    assert ends(plan) == [{0, 10}, {20j, 10 + 20j}, {100, 104}]


@pytest.mark.parametrize(("state", "shown"), [("freeze", []), ("off", ["OWN"])])
def test_freezing_hides_a_whole_reference_and_off_only_its_layer(state, shown):
    plan = Plan()
    plan.block("B", [(0, 10)]).add_line((0, 5), (10, 5), dxfattribs={"layer": "OWN"})
    getattr(plan.document.layers.add("symbols"), state)()
    plan.insert("B", 0)
    assert [stroke.style.layer for stroke in read(plan.save()).strokes] == shown


@pytest.mark.parametrize(
    ("name", "page"),
    [("Koľaj 3", "cp1250"), ("Путь 3", "cp1251"), ("股道3", "gbk"), ("3番線", "cp932"), ("Путь 3", "cp1252")],
)
@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2000", "asc"), ("R2000", "bin"), ("R2018", "asc")])
def test_every_script_and_code_page(name, page, version, form):
    plan = Plan(MAIN, LOOP, version=version).text(name, 300 + 6j)
    plan.document.encoding = page
    yard = load(plan.save(fmt=form))
    assert name in yard.edge_by_id and not findings(yard)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: re.sub(r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2", text).encode("utf-8-sig"),
        lambda text: text.removesuffix("  0\nEOF\n").encode(),
    ],
    ids=["padded", "old Mac", "utf-16", "decimal commas", "no EOF"],
)
def test_as_files_are_saved(resave):
    path = Plan(MAIN, [p + 0.25 for p in LOOP]).save()
    clean = load(path)
    path.write_bytes(resave(path.read_text(encoding="utf-8")))
    assert load(path) == clean


def test_a_wrong_code_page_is_reported_and_can_be_corrected():
    path = Plan(MAIN, LOOP, version="R2000").text("NAME 3", 300 + 6j).save()
    path.write_bytes(path.read_bytes().replace(b"NAME 3", "Путь 3".encode("cp1251")))
    assert findings(load(path)) == ["encoding"]
    yard = load(path, encoding="cp1251")
    assert "Путь 3" in yard.edge_by_id and not findings(yard)


def test_formatting_codes_are_no_part_of_a_name():
    plan = Plan(MAIN, LOOP).text("%%U1a%%U", 300 - 1j)
    plan.space.add_mtext(r"{\fArial|b1;\C2;2\U+0416}", dxfattribs={"insert": (300, 7), "char_height": 1})
    assert {track.name for track in plan.load().tracks} == {None, "1a", "2Ж"}


def with_xref(written, name="sheet.dxf"):
    plan = Plan()
    plan.document.add_xref_def(written, "tracks")
    plan.insert("tracks", 1000j)
    return plan.save(name)


@pytest.mark.parametrize("written", ["tracks.dxf", r"C:\Office\Plans\TRACKS.dwg", r".\sub\inner.dxf"])
def test_an_xref_is_found_beside_the_drawing(written):
    Path("sub").mkdir()
    Plan(MAIN, LOOP).save("sub/inner.dxf" if "sub" in written else "tracks.dxf")
    assert [(s.x, s.y) for s in load(with_xref(written)).switches] == [(100, 1000), (500, 1000)]


def test_an_xref_outside_the_folder_is_read_only_when_that_is_named():
    Path("own").mkdir()
    outside = Plan(MAIN, LOOP).save("tracks.dxf").resolve()
    for written in ("../tracks.dxf", str(outside)):
        with pytest.raises(InputError, match=r"tracks\.dxf is missing"):
            load(with_xref(written, "own/sheet.dxf"))
        assert kinds(load("own/sheet.dxf", xref_folder=".")) == {"turnout": 2}


def test_a_dwg_without_the_extra(monkeypatch):
    Path("plan.dwg").write_bytes(b"AC1032" + bytes(200))
    with pytest.raises(InputError, match=r"cannot be read.*SAVEAS"):
        load("plan.dwg")
    monkeypatch.setitem(sys.modules, "ezdwg", None)
    with pytest.raises(InputError, match=r'"dwg" extra.*SAVEAS'):
        load("plan.dwg")


def test_track_in_a_dwg():
    import ezdwg

    document = ezdwg.new()
    for line in (MAIN, LOOP):
        document.modelspace().add_lwpolyline([(complex(p).real, complex(p).imag) for p in line])
    document.save("plan.dwg")
    assert kinds(load("plan.dwg")) == {"turnout": 2}


SAMPLES = sorted(
    str(p.relative_to(SHARED)) for p in SHARED.glob("dxf-samples/**/*") if p.suffix.lower() in (".dxf", ".dwg")
)


@pytest.mark.parametrize("name", SAMPLES or ["absent"])
def test_public_samples_load_or_are_refused(shared, name):
    try:
        assert load(shared / name).edges
    except InputError as error:
        assert "no track found" in str(error)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name.endswith(".dwg")] or ["absent"])
def test_a_dwg_reads_as_its_twin_or_says_what_differs(shared, name):
    def rounded(*points):
        return tuple((round(p.real, 4), round(p.imag, 4)) for p in points)

    dwg, dxf = read(shared / name), read((shared / name).with_suffix(".dxf"))
    warnings = " ".join(finding.message for finding in dwg.report.findings)
    document = ezdxf.readfile((shared / name).with_suffix(".dxf"))
    strokes = [{(s.handle, s.style.layer, rounded(*s.stepped(10))) for s in each.strokes} for each in (dwg, dxf)]
    for handle in {handle for handle, *_ in strokes[0] ^ strokes[1]}:
        kind = document.entitydb[handle].dxftype()
        assert ("XCLIP" if kind == "INSERT" else kind) in warnings
    assert {(s.handle, rounded(s.at)) for s in dwg.symbols} == {(s.handle, rounded(s.at)) for s in dxf.symbols}
    assert {s.block for s in dwg.symbols} == {s.block for s in dxf.symbols}
    fills = [{fill.handle: shapely.Polygon(map(xy, fill.points)) for fill in each.fills} for each in (dwg, dxf)]
    assert fills[0].keys() == fills[1].keys()
    assert all(fill.hausdorff_distance(fills[1][key]) < fill.length / 100 for key, fill in fills[0].items())
    assert {(t.text, rounded(t.at)) for t in dwg.labels} == {(t.text, rounded(t.at)) for t in dxf.labels}
