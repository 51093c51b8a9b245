"""Tells names and written lengths from the other text on a plan."""

import re
from dataclasses import dataclass

from ..drawing import Label
from . import words

MAX_NAME = 40  # characters: anything longer is a note
MAX_WORDS = 4

_NUMBER = r"(\d{1,2}[ ,.]\d{3}|\d+(?:[.,]\d{1,2})?)"
_LENGTH = re.compile(
    rf"(?:^|[\s,;:/-]+|(?=[(\[]))[(\[]?(?:[^\W\d]{{1,12}}\.? ?[=:] ?)?{_NUMBER} ?(m|м|米|ft)\.?[)\]]?$"
)
_BARE_LENGTH = re.compile(rf"(?:^|\s+)(?i:l|nl|len|length) ?= ?{_NUMBER}()$")
# Spot heights, kilometres, gradients, radii, switch angles and dimensions.
_MEASURE = re.compile(r"^[-+±]?\d+[.,]\d{2,}$|^[-+±]\d|[=%‰°]|\d ?: ?\d|\d\+\d{3}|\d ?(mm|cm|km|km/h)$|^[Rr] ?\d{3,}$")


@dataclass(eq=False)
class Text:
    """A label in metres, as a name, a length, or both."""

    label: Label
    at: complex
    height: float
    name: str | None
    length: float | None

    @property
    def family(self) -> tuple[str, str]:
        """Texts on one layer with the same letters before their number name the same kind of thing."""
        lead = re.match(r"\D*(?=\d)", self.name or "")
        return self.label.layer, lead[0].strip().casefold() if lead else "*"


def read_text(label: Label, metres_per_unit: float) -> Text | None:
    text, length = " ".join(label.text.split("\n")), None
    if _MEASURE.match(text) and text[-1].isdigit() and text[0].isdigit():
        return None
    if found := _LENGTH.search(text) or _BARE_LENGTH.search(text):
        if (
            re.search(r"(?i)\b(r|radius|h|km) ?[=:]?\s*\d", text[found.start() :])
            or text[: found.start()].lower() == "r"
        ):
            return None
        digits = re.sub(r"[ ,.](?=\d{3}$)", "", found[1]).replace(",", ".")
        length, text = float(digits) * (0.3048 if found[2] == "ft" else 1), text[: found.start()].strip()
    name = text if _is_name(text) else None
    if name is None and not length:
        return None
    return Text(label, label.at * metres_per_unit, label.height * metres_per_unit, name, length or None)


def _is_name(text: str) -> bool:
    formula = text.startswith("=")  # odd, but it is a name and not a measure
    return (
        any(map(str.isalnum, text))
        and len(text) <= MAX_NAME
        and len(text.split()) <= MAX_WORDS
        and (formula or "<" in text or not _MEASURE.search(text))
        and not words.says(words.NOT_A_NAME, text)
    )
