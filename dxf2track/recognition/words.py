"""What the names of layers, blocks and attributes suggest. Only ever a hint: geometry decides."""

import re
import unicodedata
from functools import lru_cache

from ..yard import SwitchKind


def _words(anywhere: str, whole: str = "") -> re.Pattern[str]:
    """`anywhere` match inside longer words; `whole` only between characters that are not letters."""
    parts = [_plain(word) for word in anywhere.split()]
    parts += [rf"(?<![a-z]){word}(?![a-z])" for word in whole.split()]
    return re.compile("|".join(parts))


def _plain(name: str) -> str:
    if name.isascii():
        return name.lower()
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


TRACK = _words(
    "track rail gleis schiene kolaj kolej voie spoor binari raide vagany ferrov "
    "путь пути колі 线路 轨 股道 線路 軌 선로",
    "tor tory via vias spar spor trk",
)
NOT_TRACK = _words(
    "(?<!rail)(?<!b)road street strasse cest build bldg gebaud budov contour "
    "topo teren bosch cable kabel kable fence zaun "
    "platform bahnsteig nastup peron quai frame border rahmen title sleeper schwelle drain pipe caten "
    "oberleit handrail guardrail дорог здани кабел платформ 道路 建筑 等高 站台 电缆",
    "weg kerb curb bridge signal signals grid dim dims hatch water clearance",
)
SWITCH = _words(
    "switch turnout weiche vyhyb vymen aiguill rozjazd zwrotnic wissel deviatoi desvio vaihde vaxel "
    "slip стрел 道岔 分岐",
    "ew dkw ekw abw ibw points",
)
SIGNAL = _words("signal navest semafor sygnal segnal senal opastin светофор сигнал 信号", "sig sein")
BUFFER_STOP = _words("buffer bumper prellb zaraz heurtoir koziol stootb paraurt topera puskin упор 车挡 車止", "bump")
NOT_TO_SCALE = _words("not.to.scale ohne.massstab unmassstab bez.mierky bez.meritka sans.echelle без.масштаб", "nts")
NAME_TAG = _words("name number numm cislo numer nazov nazev bezeich label номер 编号 番号 名", "id no nr num nom")
OTHER_TAG = _words("typ kind radius hand side seite length lange angle ratio form date bauart", "km r art")
HAND_TAG = _words("hand side seite richtung smer", "dir direction")
KIND_OF_TRACK = _words("track gleis", "loop line road siding")
NOT_A_SIGNAL = _words("mast caten lamp leucht latern pole tree")
NOT_A_NAME = _words("platform bahnsteig nastupi peron платформ 站台", "km quai scale")

_KINDS: tuple[tuple[SwitchKind, re.Pattern[str]], ...] = (
    ("double_slip", _words("double.?slip doppelkreuzungsw", "dkw tjd")),
    ("single_slip", _words("single.?slip einfache.?kreuzungsw", "ekw tjs")),
    ("three_way", _words("three.?way 3.?way dreiweg doppelweiche")),
    ("crossing", _words("diamond", "crossing kreuzung")),
    ("turnout", _words("turnout einfache.?weiche", "ew abw ibw")),
)
_HANDS = {
    "left": _words("left links vlavo", "l lh lava leva"),
    "right": _words("right rechts vpravo", "r rh prava"),
}
_HANDS_IN_NAMES = {"left": _words("left links", "lh"), "right": _words("right rechts", "rh")}


@lru_cache(maxsize=4096)
def says(words: re.Pattern[str], *names: str) -> bool:
    return any(words.search(_plain(name)) for name in names)


@lru_cache(maxsize=4096)
def kind_in(name: str) -> SwitchKind | None:
    plain = _plain(name)
    return next((kind for kind, words in _KINDS if words.search(plain)), None)


def hand_in(text: str, abbreviated: bool) -> str | None:
    """Left or right. A lone L or R counts only if `abbreviated`: in a block's name, R is a radius."""
    hands = [hand for hand, words in (_HANDS if abbreviated else _HANDS_IN_NAMES).items() if says(words, text)]
    return hands[0] if len(hands) == 1 else None
