"""What the texts of a sheet say about its scale."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ...drawing import Label
from .. import words

SCALES = (50, 25_000)  # a smaller ratio is a turnout's angle, and a larger one a map's
SCALE_STEP = 10  # every scale in use is a multiple of it
MAX_NOTE = 120  # characters: a longer text is prose

_RATIO = re.compile(r"(?<![\d.,:/])1 ?[:/] ?(\d{1,2}[ .,']\d{3}|\d{2,5})(?![\d:/]|[.,]\d)")
_INCH = re.compile(r"""(?<![\d/])1 ?(?:"|''|”|in\.?|inch) ?(?:=|to) ?(\d{1,4}) ?(?:'|’|ft|feet)""", re.IGNORECASE)
_FEET = re.compile(r"""\d ?(?:'|ft\b|feet\b)|\b\d+\+\d\d(?:\.\d+)?\b(?!\d)""", re.IGNORECASE)


@dataclass(frozen=True)
class Notes:
    scales: tuple[float, ...] = ()  # of the plan itself, those first that are called a scale
    called: int = 0  # how many of them are
    two_scales: bool = False  # something is said to be horizontal or vertical
    not_to_scale: bool = False
    imperial: bool = False


def ratios_in(text: str) -> list[float]:
    text = unicodedata.normalize("NFKC", text)
    ratios = [int(re.sub(r"\D", "", found)) for found in _RATIO.findall(text)]
    ratios += [12 * int(feet) for feet in _INCH.findall(text)]
    return [float(ratio) for ratio in ratios if SCALES[0] <= ratio <= SCALES[1] and ratio % SCALE_STEP == 0]


def read_notes(labels: Iterable[Label]) -> Notes:
    texts = [text for text in {label.text: None for label in labels} if 2 < len(text) <= MAX_NOTE]
    worded = [text for text in texts if not text.replace(".", "").isdigit()]
    scaled = [(text, ratios) for text in worded if "1" in text and (ratios := ratios_in(text))]
    scaled = [(text, ratios) for text, ratios in scaled if not words.says(words.OTHER_FIGURE, text)]
    called = {r: None for text, ratios in scaled if words.says(words.SCALE, text) or "=" in text for r in ratios}
    return Notes(
        tuple(called | {ratio: None for _, ratios in scaled for ratio in ratios}),
        len(called),
        any(words.says(words.ONE_WAY_SCALE, text) for text, _ in scaled),
        any(words.says(words.NOT_TO_SCALE, text) and not words.says(words.OTHER_FIGURE, text) for text in worded),
        any(_FEET.search(text) for text in worded),
    )
