"""Tells names and written lengths from the other text on a plan."""

import re
from dataclasses import dataclass

from ..drawing import Label
from . import words

MAX_NAME = 40  # characters: anything longer is a note
MAX_WORDS = 4
MIN_LENGTH = 10.0  # m: a smaller measure beside a track is its spacing or its height

_METRES = {"ft": 0.3048, "'": 0.3048, "feet": 0.3048, "yd": 0.9144, "yds": 0.9144}
_UNIT = r"(?P<unit>m|м|米|met(?:re|er)s?|ft|feet|'|yds?)\.?"
_NUMBER = r"(?P<number>\d[.,]\d{3}(?![.,]?\d)|\d+(?:[.,]\d{1,3})?)"
_LEAD = r"(?:l[a-z]?|nl|len|length|länge|csr|ca\.|approx\.)"
# A space groups thousands only where no name can stand before it: "Gleis 3 610 m" is track 3.
_GROUPED = re.compile(r"(^|[(\[=:] ?)(\d) (\d{3})\b")
_LENGTHS = [
    re.compile(rf"(?:^|[\s,;:/-]+|(?=[(\[]))[(\[]?{form}[)\]]?$", re.IGNORECASE)
    for form in (rf"(?:{_LEAD} ?[=:]? ?|[^\W\d]{{2,12}} ?= ?)?{_NUMBER} ?{_UNIT}", rf"{_LEAD} ?= ?{_NUMBER}(?P<unit>)")
]
# Spot heights, kilometres, gradients, radii, switch angles and dimensions.
_MEASURE = re.compile(
    r"\d[.,]\d\d|\d\d\.\d$|\d,\d$|^[-+±]\d|[=%‰°]|\d ?: ?\d|\d\+\d\d|\d ?(mm|cm|km|km/h)$|^[Rr] \d{3}"
)


@dataclass(eq=False)
class Text:
    """A label in metres, as a name, a length, or both."""

    label: Label
    at: complex
    height: float
    name: str | None
    length: float | None
    otherwise: tuple[str, float] | None = None  # "1 850 m" may be a name and a length too

    @property
    def family(self) -> tuple[str, str]:
        """Texts on one layer with the same letters before their number name the same kind of thing."""
        lead = re.match(r"\D*(?=\d)", self.name or "")
        dashed = "#-" * bool(re.search(r"\d[-/]\d", self.name or ""))
        return self.label.layer, lead[0].strip().casefold() + dashed if lead else "*"


def read_text(label: Label, metres_per_unit: float) -> Text | None:
    rests, lengths = zip(*map(_without_length, label.text.split("\n")))
    rest = " ".join(filter(None, rests))
    if words.says(words.NOT_A_NAME, rest) and not words.says(words.KIND_OF_TRACK, rest):
        return None  # and a platform's length is not the track's
    name, length = rest if _is_name(rest) else None, next(filter(None, lengths), None)
    if name is None and (not length or rest):
        return None
    both = re.match(r"(\d) (\d{3}) ?\D", label.text) if length and not name else None
    otherwise = (
        (both[1], length * int(both[2]) / int(both[1] + both[2])) if both and length and both[1] != "0" else None
    )
    return Text(label, label.at * metres_per_unit, label.height * metres_per_unit, name, length, otherwise)


def _without_length(line: str) -> tuple[str, float | None]:
    if not re.search(r"[^\d.,]", line):
        return line, None
    grouped = _GROUPED.sub(r"\1\2\3", line)
    found = next(filter(None, (pattern.search(grouped) for pattern in _LENGTHS)), None)
    if not found or re.search(r"(?i)\b(r|radius|h) ?[=:]?$", grouped[: found.start("number")].strip()):
        return line, None
    number = re.sub(r"^(\d)[.,](\d{3})$", r"\1\2", found["number"]).replace(",", ".")
    metres = float(number) * _METRES.get(found["unit"].casefold(), 1)
    if metres < MIN_LENGTH:  # track 3m is no length, and 4,50 m is no name
        return (line if re.fullmatch(r"\d+\w", line) else ""), None
    return grouped[: found.start()].strip(), metres


def _is_name(text: str) -> bool:
    odd = text.startswith("=") or "<" in text  # but a name, and no measure
    return (
        any(map(str.isalnum, text))
        and len(text) <= MAX_NAME
        and len(text.split()) <= MAX_WORDS
        and (odd or not _MEASURE.search(text))
    )
