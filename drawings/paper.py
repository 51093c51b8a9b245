"""The two example yards of Kavička and Jánošíková, with switches as blocks that hold their centrelines.

The paper gives their topology; the lengths are chosen to agree with its tables.
"""

from itertools import pairwise

from .sheet import Sheet

Tracks = dict[str, list[complex]]
Turnouts = list[tuple[str, complex, int, int]]  # name, toe, heading, hand


def _sheet(title: str, tracks: Tracks, turnouts: Turnouts) -> Sheet:
    sheet = Sheet(title)
    sheet.block("TURNOUT", [(0, 30), (10, 30 + 2.5j)], 5 - 2j).add_solid([(10, 0), (18, 0), (18, 1)])
    for name, points in tracks.items():
        sheet.line(points)
        start, end = max(pairwise(points), key=lambda pair: abs(pair[1] - pair[0]))
        sheet.name(name, (start + end) / 2)
    for name, toe, heading, hand in turnouts:
        sheet.insert("TURNOUT", "SWITCHES", toe, heading, name, hand)
    return sheet


def figure_2_1() -> Sheet:
    tracks: Tracks = {
        "1": [-552, -32],
        "2": [-382 + 5j, -40 + 5j, -32 + 4j],
        "3": [32 - 4j, 40 - 5j, 72 - 5j],
        "4": [32, 272],
        "5": [102 - 5j, 252 - 5j, 272 - 2.5j],
        "6": [102 - 7.5j, 122 - 10j, 312 - 10j, 372 - 2.5j],
        "7": [302, 372],
        "8": [402, 622],
        "9": [652, 802],
        "10": [652 + 2.5j, 672 + 5j, 782 + 5j, 802 + 2.5j],
        "11": [832, 1392],
    }
    turnouts: Turnouts = [
        ("V2", 72 - 5j, 1, -1),
        ("V3", 302, -1, 1),
        ("V4", 402, -1, 1),
        ("V5", 622, 1, 1),
        ("V6", 832, -1, -1),
    ]
    sheet = _sheet("Example yard of figure 2.1", tracks, turnouts)
    sheet.block("SINGLE_SLIP", [(-32, 32), (-32 + 4j, 32 - 4j), (-16 + 2j, 16)], -2.5j)
    sheet.insert("SINGLE_SLIP", "SWITCHES", 0, 1, "V1")
    for name, at, heading in (("S4", 250, 1), ("S5", 240 - 5j, 1), ("L", 900, -1)):
        sheet.signal(name, at, heading)
    return sheet


def figure_3_2() -> Sheet:
    tracks: Tracks = {
        "1": [-60, 0],
        "2": [30, 110],
        "3": [140, 440],
        "4": [140 + 2.5j, 160 + 5j, 420 + 5j],
        "5": [30 - 2.5j, 50 - 5j, 420 - 5j, 440 - 2.5j],
        "6": [470, 770],
    }
    sheet = _sheet("Example yard of figure 3.2", tracks, [("V1", 0, 1, -1), ("V2", 110, 1, 1), ("V3", 470, -1, 1)])
    sheet.buffer_stop(-60, -1)
    sheet.buffer_stop(420 + 5j, 1)
    return sheet
