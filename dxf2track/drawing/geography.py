"""Where a drawing lies on earth, by its GEODATA or by --crs, and how long its unit truly is there."""

import cmath
import math
import re
from typing import Any

import numpy as np

from ..errors import InputError
from ..geometry.earth import MIN_STRETCH, Affine, System, same_system, system_named
from ..profile import UNITS
from ..profile.settings import DrawingSettings
from .model import Drawing

PROJECTED_GRID, GEOGRAPHIC = 2, 3  # GEODATA's kinds of coordinates; any other is a local grid
USER_SCALE, GRID_SCALE = 2, 3  # its ways from lengths on the ground to those on the grid
SAMPLES = 2000  # strokes that show where the plan lies
STEP = 10.0  # m over which a scale is measured
DEGREE = 111_000  # m, roughly
MAX_DEGREES = 20  # across a plan: a large country
MAX_STEP_IN_DEGREES = 0.01  # of the usual segment: a kilometre


def locate(drawing: Drawing, document: Any, wanted: DrawingSettings) -> None:
    """Sets the drawing's `crs`, `to_crs` and `ground`."""
    geodata = _geodata(document)
    own = _own_system(geodata) if geodata else None
    if wanted.crs and own and not same_system(wanted.crs, own):
        geodata = None  # its numbers are in the system that the user has overruled
    drawing.crs = wanted.crs or own
    if not drawing.crs or not drawing.strokes:
        return
    try:
        system = system_named(drawing.crs)
    except InputError as error:
        message = f"lengths were not corrected for any stretch of the projection: {error}"
        return drawing.report.add("unit", message, remedy="in a national grid they are right as they are")
    starts = np.array([stroke.points[0] for stroke in drawing.strokes[:: len(drawing.strokes) // SAMPLES + 1]])
    middle = complex(np.median(starts.real), np.median(starts.imag))
    if geodata and geodata.dxf.coordinate_type not in (PROJECTED_GRID, GEOGRAPHIC):
        unit = _given_unit(wanted) or geodata.dxf.horizontal_unit_scale
        affine = drawing.to_crs = _local_grid(geodata.dxf, unit, system)
    elif found := _grid_unit(drawing, geodata, wanted, system, middle, starts):
        unit, factor = found, system.per_unit(found)
        affine = (factor, 0, 0, factor, 0, 0)
    elif system.unit is None:
        raise InputError(f"{drawing.crs} has longitude and latitude, and the plan's coordinates are no degrees")
    else:
        return
    ground = system.ground(affine, middle, STEP / unit)
    stretched = any(MIN_STRETCH < abs(metres / unit - 1) < math.inf for metres in ground)
    if stretched or unit == DEGREE:
        drawing.ground, drawing.to_crs = ground, affine


def refuse_degrees(drawing: Drawing, wanted: DrawingSettings) -> None:
    """Longitude and latitude have no one unit, so a plan in them cannot be read without knowing that."""
    lines = [stroke.points for stroke in drawing.strokes[:: len(drawing.strokes) // SAMPLES + 1]]
    if drawing.ground or _given_unit(wanted) or wanted.schematic or not lines:
        return
    starts, seconds, ends = (np.array([points[n] for points in lines]) for n in (0, 1, -1))
    points = np.concatenate([starts, ends])
    size = max(np.ptp(points.real), np.ptp(points.imag))
    on_earth = abs(points.real).max() <= 180 and abs(points.imag).max() <= 90
    small = 0 < size < min(MAX_DEGREES, abs(points).min() / 2)
    if on_earth and small and np.median(abs(seconds - starts)) < MAX_STEP_IN_DEGREES:
        raise InputError(
            f"its coordinates look like longitude and latitude ({starts[0].real:.4f}, {starts[0].imag:.4f}); "
            "give --crs EPSG:4326, or --units if they are lengths"
        )


def _geodata(document: Any) -> Any:
    try:
        geodata = document.modelspace().get_geodata()
        return geodata if geodata is not None and 0 < geodata.dxf.horizontal_unit_scale < math.inf else None
    except Exception:  # unusable geodata leaves the plan in local metres, and export says so
        return None


def _own_system(geodata: Any) -> str | None:
    definition = geodata.coordinate_system_definition
    for attributes, content in re.findall(r"<Alias\b([^>]*)>(.*?)</Alias>", definition, re.DOTALL):
        if '"CoordinateSystem"' in attributes and "EPSG" in content and (code := re.search(r'id="(\d+)"', attributes)):
            return f"EPSG:{code[1]}"
    code = re.search(r'(?:^\s*EPSG:|"EPSG",\s*"?)(\d+)\W*$', definition)  # by name, or at the end of a WKT
    return f"EPSG:{code[1]}" if code else None


def _given_unit(wanted: DrawingSettings) -> float | None:
    return UNITS[wanted.units] * (wanted.scale or 1) if wanted.units else None


def _grid_unit(
    drawing: Drawing, geodata: Any, wanted: DrawingSettings, system: System, at: complex, samples: np.ndarray
) -> float | None:
    """The metres in the unit of a plan that is drawn on the grid itself: the first that puts it in the grid's area."""
    if system.unit is None:
        return DEGREE if system.covers(at) and np.median(abs(samples - at)) < MAX_DEGREES / 2 else None
    declared = [geodata and geodata.dxf.horizontal_unit_scale, system.unit, drawing.unit and drawing.unit[1]]
    units = [given] if (given := _given_unit(wanted)) else [*declared, *UNITS.values()]
    return next((unit for unit in units if unit and system.covers(at * system.per_unit(unit))), None)


def _local_grid(dxf: Any, unit: float, system: System) -> Affine:
    """One point of the drawing is tied to one of the system, and north is given."""
    design, reference = (complex(point[0], point[1]) for point in (dxf.design_point, dxf.reference_point))
    turn = cmath.rect(unit, math.pi / 2 - math.atan2(dxf.north_direction[1], dxf.north_direction[0]))
    if system.unit is None or dxf.scale_estimation_method == GRID_SCALE:
        east, north = system.ground((1, 0, 0, 1, 0, 0), reference, STEP / (system.unit or DEGREE))
    else:
        factor = dxf.user_scale_factor if dxf.scale_estimation_method == USER_SCALE else 1
        east = north = system.unit / (factor or 1)
    a, b, c, d = turn.real / east, -turn.imag / east, turn.imag / north, turn.real / north
    shift = reference - complex(a * design.real + b * design.imag, c * design.real + d * design.imag)
    return a, b, c, d, shift.real, shift.imag
