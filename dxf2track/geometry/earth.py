"""Coordinate systems: where on earth a point is, and how far it truly is from another. It needs pyproj."""

import math
import warnings
from functools import cache

import numpy as np

from ..errors import InputError, missing_extra

Affine = tuple[float, float, float, float, float, float]  # x' = ax + by + e and y' = cx + dy + f, from a to f

MIN_STRETCH = 0.001  # national grids stay within it, and railways take their lengths for true
AREA_MARGIN = 5.0  # degrees: one zone of a grid often serves a whole country
SAME_PLACE = 0.5  # m: WGS 84 and the frames of the continents are not told apart more finely
SAME_UNIT = 1e-5  # a foot and a US survey foot differ by less, and headers take the one for the other


def applied(affine: Affine, points: np.ndarray) -> np.ndarray:
    a, b, c, d, e, f = affine
    return points.real * complex(a, c) + points.imag * complex(b, d) + complex(e, f)


class System:
    """Its points are complex numbers, with east as x, in the system's own unit."""

    def __init__(self, name: str) -> None:
        try:
            import pyproj
        except ImportError:
            raise missing_extra(f"the coordinate system {name}", "geo") from None
        try:
            self.name, self.crs = name, pyproj.CRS.from_user_input(name)
            with warnings.catch_warnings(action="ignore"):  # of the datum, which plays no part in lengths
                self._projection = pyproj.Proj(self.crs) if self.crs.is_projected else None
        except pyproj.exceptions.ProjError:
            raise InputError(f"unknown coordinate system {name!r}; give it as EPSG:25832, for example") from None
        if not (self.crs.is_projected or self.crs.is_geographic):
            raise InputError(f"{name} is neither a map projection nor longitude and latitude")
        # Metres in its unit; None for degrees.
        self.unit = self.crs.axis_info[0].unit_conversion_factor if self.crs.is_projected else None

    def per_unit(self, metres: float) -> float:
        """How many of its own units there are in a drawing's unit."""
        ratio = metres / (self.unit or metres)
        return 1.0 if abs(ratio - 1) < SAME_UNIT else ratio

    def degrees(self, points: np.ndarray) -> np.ndarray:
        if self._projection is None:
            return points
        found = np.empty(points.shape, complex)
        found.real, found.imag = self._projection(points.real, points.imag, inverse=True)
        return found

    def covers(self, point: complex) -> bool:
        place, area = complex(self.degrees(np.array([point]))[0]), self.crs.area_of_use
        west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
        wide = (east - west) % 360 or 360
        return (
            math.isfinite(abs(place))
            and (self.unit is not None or abs(place.real) <= 360)
            and (place.real - west + AREA_MARGIN) % 360 <= wide + 2 * AREA_MARGIN
            and max(south - AREA_MARGIN, -89) <= place.imag <= min(north + AREA_MARGIN, 89)
        )

    def metres(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        a, b = self.degrees(starts), self.degrees(ends)
        geod = self.crs.get_geod()
        return np.array(geod.inv(a.real, a.imag, b.real, b.imag)[2] if geod else abs(ends - starts))

    def ground(self, affine: Affine, at: complex, step: float) -> tuple[float, float]:
        """True metres in one unit along x and along y of a plane that `affine` lays on the system."""
        steps = np.array([step, step * 1j]) / 2
        along_x, along_y = self.metres(applied(affine, at - steps), applied(affine, at + steps)) / step
        return float(along_x), float(along_y)

    def to_wgs84(self, points: np.ndarray) -> np.ndarray:
        return self.transformed(points, "EPSG:4326")

    def plain_projection(self, metres: np.ndarray, on_grid: np.ndarray) -> tuple[str, np.ndarray]:
        """A PROJ string that leads to WGS 84 with no change of datum, and the points in it.

        It is the system's own where that puts the `metres` in their places. Otherwise it is their zone of UTM.
        """
        from pyproj import Proj

        places = self.to_wgs84(on_grid)
        place = complex(places[0])
        if self.unit == 1 and abs(metres - on_grid).max() < SAME_PLACE:
            with warnings.catch_warnings(action="ignore"):  # that a string says less than the system does
                own = self.crs.to_proj4().removesuffix(" +type=crs")
            if abs(complex(*Proj(own)(place.real, place.imag)) - metres[0]) < SAME_PLACE:
                return own, metres
        zone = int((place.real + 180) // 6) % 60 + 1
        utm = f"+proj=utm +zone={zone}{' +south' if place.imag < 0 else ''} +ellps=WGS84 +datum=WGS84 +units=m +no_defs"
        xs, ys = Proj(utm)(places.real, places.imag)
        return utm, xs + 1j * ys

    def transformed(self, points: np.ndarray, other: str) -> np.ndarray:
        from pyproj import Transformer

        xs, ys = Transformer.from_crs(self.crs, other, always_xy=True).transform(points.real, points.imag)
        if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
            raise InputError(f"the plan's coordinates lie outside {self.name}; is that its coordinate system?")
        return xs + 1j * ys


system_named = cache(System)


def same_system(first: str, second: str) -> bool:
    if first.upper().removeprefix("EPSG:").strip() == second.upper().removeprefix("EPSG:").strip():
        return True
    try:
        return bool(system_named(first).crs.equals(system_named(second).crs, ignore_axis_order=True))
    except InputError:
        return False
