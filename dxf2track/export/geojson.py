"""Tracks, switches, signals and findings for a GIS: in WGS 84 where the plan's place is known."""

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError, missing_extra
from ..yard import Point, Yard
from . import Job

DEGREE_DIGITS = 8  # a millimetre
# GeoJSON is WGS 84 unless it says otherwise; this keeps GDAL and QGIS from taking metres for degrees.
_LOCAL = 'LOCAL_CS["Local metres",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'

Placing = Callable[[Sequence[Point]], Sequence[Point]]


def write_geojson(job: Job) -> None:
    yard = job.yard
    place: Placing = _to_wgs84(yard) if yard.crs else lambda points: points

    def point(layer: str, x: float, y: float, **properties: Any) -> dict[str, Any]:
        return _feature("Point", place([(x, y)])[0], feature=layer, **properties)

    features = [
        _feature(
            "LineString",
            place(e.geometry),
            feature="track" if e.switch is None else "passage",
            edge=e.id,
            name=e.name,
            kind=e.kind,
            length=e.length,
            usable_length=e.usable_length,
            estimated=e.estimated,
        )
        for e in yard.graph_edges
    ]
    features += [point("switch", s.x, s.y, switch=s.id, name=s.name, kind=s.kind) for s in yard.switches]
    features += [point("signal", s.x, s.y, name=s.name, edge=s.track, direction=s.direction) for s in yard.signals]
    features += [point("buffer_stop", s.x, s.y, edge=s.track) for s in yard.buffer_stops]
    for f in yard.findings:
        if f.x is not None and f.y is not None:
            x, y = (round(value * yard.metres_per_unit, 3) for value in (f.x, f.y))
            features.append(point("finding", x, y, code=f.code, name=f.name, severity=f.severity, message=f.message))
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if not yard.crs:
        collection["crs"] = {"type": "name", "properties": {"name": _LOCAL}}
        job.notes.append(
            "yard.geojson is in local metres, as the plan's place on earth is not known; give --crs for WGS 84"
        )
    job.outputs.text(
        job.folder / "yard.geojson",
        json.dumps(collection | {"features": features}) + "\n",
    )


def _feature(shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _to_wgs84(yard: Yard) -> Placing:
    try:
        import pyproj
    except ImportError:
        raise missing_extra(f"turning {yard.crs} into WGS 84", "geo") from None
    try:
        system = pyproj.CRS.from_user_input(yard.crs)
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"unknown coordinate system {yard.crs!r}; give it as EPSG:25832, for example") from None
    if not system.is_projected:
        raise InputError(f"{yard.crs} is not a projected coordinate system, as a plan's must be")
    unit = 1 / yard.metres_per_unit if yard.to_crs else 1 / system.axis_info[0].unit_conversion_factor
    a, b, c, d, east, north = yard.to_crs or (1, 0, 0, 1, 0, 0)

    def place(points: Sequence[Point]) -> list[Point]:
        xs = [(a * x + b * y) * unit + east for x, y in points]
        ys = [(c * x + d * y) * unit + north for x, y in points]
        longitudes, latitudes = transformer.transform(xs, ys)
        if not math.isfinite(sum(longitudes) + sum(latitudes)):
            raise InputError(f"the plan's coordinates lie outside {yard.crs}; is that its coordinate system?")
        return [(round(x, DEGREE_DIGITS), round(y, DEGREE_DIGITS)) for x, y in zip(longitudes, latitudes)]

    return place
