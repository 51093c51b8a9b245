"""A text or an attribute becomes a label: plain letters, at its middle."""

import cmath
import math
import re
from collections.abc import Iterable
from typing import Any

from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import Vec3
from ezdxf.tools.text import plain_mtext, plain_text

from ..files.reading import tidy
from .curves import check_points
from .model import Label

LETTER_WIDTH = 0.75  # of the text height; the fonts are not at hand, and most are near this
LINE_PITCH = 5 / 3  # of the text height, as AutoCAD sets it
ALIGNED, MIDDLE, FIT = 3, 4, 5  # values of halign

# Another code page read as Western European gives long runs of accents, or signs inside words.
_GARBLED = re.compile("\ufffd|[\xa1-\xff]{4}|[^\\W\\d_][\xa3\xa5\xb3\xb9\xbc\xbe\xbf\xaf][^\\W\\d_]")


def decoded(text: str) -> str:
    """With AutoCAD's escapes for letters outside the file's code page resolved."""
    if "\\" in text:
        try:
            text = decode_mif_to_unicode(decode_dxf_unicode(text))
        except (ValueError, LookupError):
            return text
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def first_garbled(texts: Iterable[str]) -> str | None:
    return next((text for text in texts if not text.isascii() and _GARBLED.search(text)), None)


def label_of(entity: Any) -> Label | None:
    if entity.dxftype() == "MTEXT":
        label = _mtext(entity)
    elif entity.dxftype() == "TEXT":
        label = _text(entity)
    else:
        label = _mtext(entity.virtual_mtext_entity()) if entity.has_embedded_mtext_entity else _text(entity)
        label.tag, label.hidden = decoded(entity.dxf.get("tag", "")), entity.is_invisible
    check_points([label.at, label.height])
    return label if label.text else None


def _specials(text: str) -> str:
    return re.sub(r"%%(\d{3})", lambda code: chr(int(code[1])), text)


def _text(entity: Any) -> Label:
    get = entity.dxf.get
    text = get("text", "")
    if not (text.isascii() and text.replace(".", "").isalnum()):
        text = tidy(plain_text(_specials(decoded(text))))
    height, across, up = abs(get("height", 1.0)), get("halign", 0), get("valign", 0)
    direction = cmath.rect(1, math.radians(get("rotation", 0.0)))
    point = get("insert", Vec3())
    if across in (ALIGNED, FIT):
        point = point.lerp(get("align_point", point))
    elif across or up:
        point = get("align_point", point)
    width = len(text) * height * LETTER_WIDTH * get("width", 1.0)
    lift = 0 if across == MIDDLE or up == 2 else -0.5 if up == 3 else 0.5
    at = complex(point.x, point.y) + direction * complex({0: 0.5, 2: -0.5}.get(across, 0) * width, lift * height)
    if entity.dxf.hasattr("extrusion"):
        ocs = entity.ocs()
        at = complex(*ocs.to_wcs((at.real, at.imag, point.z)).vec2)
        direction = complex(*ocs.to_wcs((direction.real, direction.imag)).vec2)
    return Label(text, at, height, direction)


def _mtext(entity: Any) -> Label:
    raw = plain_mtext(_specials(decoded(entity.text)), split=True)
    lines = [line for line in map(tidy, raw) if line]
    height = abs(entity.dxf.get("char_height", 1.0))
    direction = complex(*entity.get_text_direction().vec2)
    direction = direction / abs(direction) if direction else 1
    row, column = divmod(entity.dxf.get("attachment_point", 1) - 1, 3)
    width = max(map(len, lines), default=0) * height * LETTER_WIDTH
    depth = height * (1 + LINE_PITCH * (len(lines) - 1))
    at = complex(*entity.dxf.insert.vec2) + direction * complex((1 - column) * width, (row - 1) * depth) / 2
    return Label("\n".join(lines), at, height, direction)
