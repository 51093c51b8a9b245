"""A generated site plan of any size: the hump yard among buildings, roads, contours and spot heights."""

import cmath
import random

from ..support.places import DRAWINGS

GROUND = 600  # square metres for each entity
FIRST_HANDLE = 0x100000
LOOK = "  6\nByLayer\n 62\n256\n370\n-1\n"


def write_site_plan(path, entities):
    before, mark, after = (DRAWINGS / "hump-yard.dxf").read_text(encoding="utf-8").partition("\nENTITIES\n")
    chance, reach = random.Random(1), (entities * GROUND) ** 0.5 / 2
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(before + mark)
        for number in range(entities):
            at = complex(chance.uniform(-reach, reach), chance.uniform(-reach, reach))
            kind, layer, own = chance.choice((_building, _building, _contour, _road, _spot_height))(at, chance)
            file.write(f"  0\n{kind}\n  5\n{FIRST_HANDLE + number:X}\n100\nAcDbEntity\n  8\n{layer}\n{LOOK}{own}")
        file.write(after)


def _point(at):
    return f" 10\n{at.real:.4f}\n 20\n{at.imag:.4f}\n"


def _polyline(layer, points, closed=0):
    return "LWPOLYLINE", layer, f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{closed}\n{''.join(map(_point, points))}"


def _building(at, chance):
    side = cmath.rect(chance.uniform(6, 20), chance.uniform(0, 3))
    return _polyline("HOUSES", [at, at + side, at + side * (1 + 0.6j), at + side * 0.6j], closed=1)


def _winding(at, chance, count, step, turn):
    points, heading = [at], chance.uniform(0, 7)
    for _ in range(count):
        heading += chance.uniform(-turn, turn)
        points.append(points[-1] + cmath.rect(step, heading))
    return points


def _contour(at, chance):
    return _polyline("CONTOURS", _winding(at, chance, chance.randint(10, 22), 5, 0.5))


def _road(at, chance):
    return _polyline("ROADS", _winding(at, chance, chance.randint(2, 6), 15, 0.2))


def _spot_height(at, chance):
    return "TEXT", "HEIGHTS", f"100\nAcDbText\n{_point(at)} 40\n1.0\n  1\n{chance.uniform(40, 60):.2f}\n100\nAcDbText\n"
