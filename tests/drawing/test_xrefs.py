from pathlib import Path

import pytest

from dxf2track import InputError, load
from tests.support.plans import LOOP, MAIN, Plan, kinds

SIDING = [200, 245 - 5j, 400 - 5j]
OVERLAY = 4 | 8


def attach(plan, written, name="tracks", at=0, **options):
    plan.document.add_xref_def(written, name, **options)
    plan.insert(name, at)
    return plan


def with_xref(written, name="sheet.dxf"):
    return attach(Plan(), written, at=1000j).save(name)


def base(frozen=False):
    plan = Plan(MAIN, LOOP)
    plan.line(SIDING, layer="SIDING")
    plan.document.layers.add("SIDING").dxf.flags = int(frozen)
    plan.save("base.dxf")


def list_layer(plan, name, flags=0, color=7):
    layer = plan.document.layers.add("any", color=abs(color))
    layer.dxf.flags, layer.dxf.color = flags, color
    layer.dxf.unprotected_set("name", name)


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


@pytest.mark.parametrize(
    ("frozen_in_base", "in_host", "retained", "turnouts"),
    [
        (False, {"flags": 1}, 1, 2),
        (False, {"color": -7}, 1, 2),
        (True, {}, 1, 3),
        (False, {"flags": 1}, 0, 3),
        (True, {}, 0, 2),
    ],
)
@pytest.mark.parametrize("nested", [False, True])
def test_the_hosts_layer_states_win_if_it_retains_them(frozen_in_base, in_host, retained, turnouts, nested):
    base(frozen_in_base)
    attach(Plan(), "base.dxf", "base").save("middle.dxf")
    host = attach(Plan(), "middle.dxf", "middle") if nested else attach(Plan(), "base.dxf", "base")
    host.document.header["$VISRETAIN"] = retained
    list_layer(host, "base|SIDING", **in_host)
    assert kinds(host.load()) == {"turnout": turnouts}


def test_an_overlay_shows_only_in_its_own_host():
    Plan(SIDING).save("variant.dxf")
    middle = attach(Plan(MAIN, LOOP), "variant.dxf", flags=OVERLAY).save("middle.dxf")
    assert kinds(load(middle)) == {"turnout": 3}
    assert kinds(attach(Plan(), "middle.dxf").load()) == {"turnout": 2}


@pytest.mark.parametrize(("layer", "turnouts"), [("base|TRACK", 2), ("TRACK", 3), ("BASE|*", 3)])
def test_a_layer_is_named_as_the_host_shows_it_or_plainly(layer, turnouts):
    base()
    host = attach(Plan([150 + 5j, 195 + 10j, 400 + 10j]), "base.dxf", "base")
    assert kinds(host.load(layer=layer)) == {"turnout": turnouts}


def test_an_xref_in_a_dwg_is_read_or_missed_aloud(monkeypatch):
    import ezdwg

    document = ezdwg.new()
    document.blocks.new("base")
    document.modelspace().add_blockref("base", (0, 0, 0))
    document.save("sheet.dwg")
    # ezdwg cannot write an XREF. On reading one, it says no more than this.
    decode = ezdwg.raw.decode_write_blocks
    monkeypatch.setattr(
        ezdwg.raw, "decode_write_blocks", lambda path: [row | {"losses": ["xref"]} for row in decode(path)]
    )
    with pytest.raises(InputError, match=r"\(XREF\) base is missing"):
        load("sheet.dwg")
    base()
    assert kinds(load("sheet.dwg")) == {"turnout": 3}
