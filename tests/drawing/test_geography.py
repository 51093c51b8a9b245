"""A plan of known true size is laid on the earth with pyproj. It must keep that size, and come out in that place."""

import json
from pathlib import Path

import numpy as np
import pytest
from pyproj import CRS, Proj, Transformer

from dxf2track import InputError, load
from tests.support.commands import run
from tests.support.plans import LOOP, MAIN, Plan, findings, kinds

US_FOOT = 1200 / 3937
FRANKFURT, NEW_YORK = (8.65, 50.1), (-73.9, 40.75)
LOCAL_GRID, PROJECTED_GRID = 1, 2
TURN = np.exp(0.6j)  # so that both axes count
LINES = [[point * TURN for point in line] for line in (MAIN, LOOP)]
TRUE_LENGTH = 600 + 310 + 2 * abs(45 + 5j)


def on_earth(point, origin):
    """Longitude and latitude of a point that is so many metres east and north of the origin."""
    return Proj(proj="aeqd", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")(point.real, point.imag, inverse=True)


def on_grid(point, origin, crs):
    return complex(*Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(*on_earth(point, origin)))


def projected(crs, origin, units, per_unit=1.0):
    return Plan(*([on_grid(point, origin, crs) * per_unit for point in line] for line in LINES), units=units)


def declare(plan, crs, kind, unit=1.0, **values):
    geodata = plan.space.new_geodata()
    geodata.dxf.update({"coordinate_type": kind, "horizontal_unit_scale": unit, "north_direction": (0, 1)} | values)
    code = crs.removeprefix("EPSG:")
    geodata.coordinate_system_definition = (
        f'<Dictionary><Alias id="{code}" type="CoordinateSystem"><Namespace>EPSG Code</Namespace></Alias></Dictionary>'
    )
    return plan


def check(plan, origin, *options, metres=0.02):
    """Its length to the 0.1% that a grid may stretch, and the places of its two free ends."""
    done = run("convert", plan, "-o", "out", "--to", "geojson", *options)
    assert done.status == 0, done.err
    yard = load("out/yard.json")
    assert kinds(yard) == {"turnout": 2} and not findings(yard)
    assert sum(edge.length for edge in yard.edges) == pytest.approx(TRUE_LENGTH, rel=1e-3)
    features = json.loads(Path("out/yard.geojson").read_bytes())["features"]
    tracks = [feature for feature in features if feature["properties"]["feature"] == "track"]
    places = np.concatenate([track["geometry"]["coordinates"] for track in tracks])
    for end in LINES[0]:
        *_, distances = CRS("EPSG:4326").get_geod().inv(*places.T, *np.tile(on_earth(end, origin), (len(places), 1)).T)
        assert distances.min() < metres


@pytest.mark.parametrize(
    ("crs", "origin", "units", "per_unit"),
    [
        ("EPSG:3857", FRANKFURT, 6, 1),
        ("EPSG:3857", (18.9, 69.6), 4, 1000),  # stretched nearly three times
        ("EPSG:4087", FRANKFURT, 6, 1),  # stretched along x alone
        ("EPSG:3034", FRANKFURT, 6, 1),  # shrunk by 3%
        ("EPSG:4326", FRANKFURT, 0, 1),
        ("EPSG:4326", (-58.4, -34.6), 6, 1),
        ("EPSG:31467", FRANKFURT, 6, 1),  # northing first, on another datum
        ("EPSG:5514", (14.4, 50.1), 6, 1),  # negative coordinates
        ("EPSG:2263", NEW_YORK, 21, 1),
        ("EPSG:2263", NEW_YORK, 2, 1),  # survey feet that the header calls feet
        ("EPSG:2263", NEW_YORK, 6, US_FOOT),  # in metres on a grid of feet
        ("EPSG:32618", NEW_YORK, 21, 1 / US_FOOT),
    ],
)
def test_a_system_that_the_user_names(crs, origin, units, per_unit):
    check(projected(crs, origin, units, per_unit).save(), origin, "--crs", crs)


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize(
    ("crs", "origin", "units", "unit"), [("EPSG:3857", FRANKFURT, 6, 1), ("EPSG:2263", NEW_YORK, 21, US_FOOT)]
)
def test_geodata_on_a_projected_grid_has_no_use_for_its_reference_point(crs, origin, units, unit, repeated):
    plan = declare(projected(crs, origin, units), crs, PROJECTED_GRID, unit, reference_point=(5e5, 3e5))
    check(plan.save(), origin, *(["--crs", crs.lower()] if repeated else []))


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize(("crs", "origin"), [("EPSG:32632", (9, 50)), ("EPSG:2263", (-74, 40.75))])
def test_geodata_in_feet_on_a_local_grid(crs, origin, repeated):
    """The origins are on the grids' central meridians, where grid north is north. The drawing's north is its -x."""
    plan = Plan(*([point / 0.3048 * 1j + 1000 for point in line] for line in LINES), units=2)
    tie = on_grid(0j, origin, crs)
    values = {"design_point": (1000, 0), "reference_point": (tie.real, tie.imag), "north_direction": (-1, 0)}
    options = ["--crs", crs] if repeated else []
    check(declare(plan, crs, LOCAL_GRID, 0.3048, **values).save(), origin, *options, metres=0.3)
    Path("out/yard.json").rename("stored.json")
    check("stored.json", origin, *options, metres=0.3)


def test_degrees_are_named_where_no_system_is():
    with pytest.raises(InputError, match=r"longitude and latitude .* --crs EPSG:4326"):
        load(projected("EPSG:4326", FRANKFURT, 0).save())


def test_survey_feet_are_not_taken_for_feet():
    yard = Plan(*([point / US_FOOT + 2e6 for point in line] for line in (MAIN, LOOP)), units=21).load()
    assert yard.vertices[0].x == pytest.approx(2e6 * US_FOOT, abs=0.001) and not findings(yard)


def test_a_stored_yard_gets_its_true_lengths_when_its_system_is_named():
    run("convert", projected("EPSG:3857", FRANKFURT, 6).save(), "-o", "stored")
    check("stored/yard.json", FRANKFURT, "--crs", "EPSG:3857")


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:4326"])
def test_a_change_is_told_in_true_metres(crs):
    plan = projected(crs, FRANKFURT, 6)
    plan.save("old.dxf")
    plan.line([on_grid(metres * TURN, FRANKFURT, crs) for metres in (600, 2600)])
    done = run("diff", "old.dxf", plan.save(), "--crs", crs, "--json")
    [change] = json.loads(done.out)["changes"]
    assert "is 2000.0 m longer" in change["message"] and not done.err
    assert complex(change["x"], change["y"]) == pytest.approx(on_grid(2600 * TURN, FRANKFURT, crs), rel=1e-7)


def test_the_same_yard_in_degrees_and_in_metres_is_no_change():
    declare(projected("EPSG:4326", FRANKFURT, 0), "EPSG:4326", PROJECTED_GRID).save("degrees.dxf")
    assert run("diff", Plan(*LINES).save(), "degrees.dxf").status == 0


def test_metres_are_not_taken_for_degrees():
    with pytest.raises(InputError, match="no degrees"):
        Plan(MAIN, LOOP).load(crs="EPSG:4326")
