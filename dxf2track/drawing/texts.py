"""A text or an attribute becomes a label: plain letters, at its middle."""

import cmath
import math
import re
from functools import lru_cache
from typing import Any

from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.math import OCS, Vec3
from ezdxf.tools.text import plain_mtext, plain_text

from ..files.reading import tidy
from .curves import check_points, ocs_of
from .model import Label

LETTER_WIDTH = 0.75  # of the text height; the fonts are not at hand, and most are near this
LINE_PITCH = 5 / 3  # of the text height, as AutoCAD sets it
ALIGNED, MIDDLE, FIT = 3, 4, 5  # values of halign
_ESCAPE = re.compile(r"\\U\+([0-9A-Fa-f]{4})")  # ezdxf 1.4.0 writes small letters, and reads only capitals
_CODES = re.compile(r"[%^\\{}\0-\x1f]")  # what may start a code in a text


def decoded(text: str) -> str:
    """With AutoCAD's escapes for letters outside the file's code page resolved."""
    if "\\" in text:
        try:
            text = decode_mif_to_unicode(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text))
        except (ValueError, LookupError):
            return text
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def label_of(entity: Any) -> Label | None:
    if entity.dxftype() == "MTEXT":
        label = _mtext(entity)
    elif entity.dxftype() == "TEXT":
        label = _text(entity)
    else:
        label = _mtext(entity.virtual_mtext_entity()) if entity.has_embedded_mtext_entity else _text(entity)
        label.tag, label.hidden = decoded(entity.dxf.get("tag", "")), entity.is_invisible
    return checked_label(label)


def checked_label(label: Label) -> Label | None:
    check_points([label.at, label.height])
    return label if label.text else None


def _specials(text: str) -> str:
    return re.sub(r"%%(\d{3})", lambda code: chr(int(code[1])), text)


@lru_cache(maxsize=4096)  # plans repeat their texts
def _plain(text: str) -> str:
    if text.isascii() and not _CODES.search(text):
        return " ".join(text.split())
    return tidy(plain_text(_specials(decoded(text))))


def _text(entity: Any) -> Label:
    get = entity.dxf.get
    point = Vec3(get("insert", (0, 0)))
    shape = get("height", 1.0), get("rotation", 0.0), get("width", 1.0), get("halign", 0), get("valign", 0)
    return text_label(get("text", ""), point, get("align_point", point), *shape, ocs_of(entity.dxf.extrusion))


def text_label(
    text: str,
    point: Vec3,
    second: Vec3,
    height: float,
    degrees: float,
    stretch: float,
    across: int,
    up: int,
    ocs: OCS | None,
) -> Label:
    """From the values of a TEXT. A justified one is placed by its second point."""
    text, height, direction = _plain(text), abs(height), cmath.rect(1, math.radians(degrees))
    if across in (ALIGNED, FIT):
        point = point.lerp(second)
    elif across or up:
        point = second
    width = len(text) * height * LETTER_WIDTH * stretch
    shift = 0.5 if across == 0 else -0.5 if across == 2 else 0
    lift = 0 if across == MIDDLE or up == 2 else -0.5 if up == 3 else 0.5
    at = complex(point.x, point.y) + direction * complex(shift * width, lift * height)
    if ocs:
        at = complex(*ocs.to_wcs((at.real, at.imag, point.z)).vec2)
        direction = complex(*ocs.to_wcs((direction.real, direction.imag)).vec2)
    return Label(text, at, height, direction)


def _mtext(entity: Any) -> Label:
    get, direction = entity.dxf.get, complex(*entity.get_text_direction().vec2)
    point = complex(*entity.dxf.insert.vec2)
    return mtext_label(entity.text, point, get("char_height", 1.0), direction, get("attachment_point", 1))


def mtext_label(text: str, point: complex, height: float, direction: complex, attachment: int) -> Label:
    """From the values of an MTEXT. `attachment` counts its nine points from the top left."""
    raw = plain_mtext(_specials(decoded(text)), split=True) if _CODES.search(text) else [text]
    lines = [line for line in map(tidy, raw) if line]
    height, direction = abs(height), direction / abs(direction) if direction else 1
    row, column = divmod(attachment - 1, 3)
    width = max(map(len, lines), default=0) * height * LETTER_WIDTH
    depth = height * (1 + LINE_PITCH * (len(lines) - 1))
    at = point + direction * complex((1 - column) * width, (row - 1) * depth) / 2
    return Label("\n".join(lines), at, height, direction)
