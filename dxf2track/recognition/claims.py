"""Checks what the drawing says in words against what it shows: blocks' names, and written lengths."""

from collections import Counter
from statistics import median

from ..drawing import Drawing, Symbol
from ..profile.settings import PLACE_REACH
from ..yard import KINDS, Switch, Yard
from . import words
from .extents import Layout
from .settings import Settings

NOT_TO_SCALE = 0.3  # where most written lengths are off by this share, the plan is a schematic


def contradicting_lengths(layout: Layout) -> str | None:
    """Why the plan is not to scale, if its written lengths say so."""
    written = [(track.written, track.line.length) for track in layout.tracks if track.written]
    wrong = sum(abs(drawn - length) > NOT_TO_SCALE * length for length, drawn in written)
    return (
        f"{wrong} of its {len(written)} written lengths are far from the drawn ones"
        if wrong > max(1, len(written) / 2)
        else None
    )


def likely_stretch(layout: Layout) -> float | None:
    """The factor from drawn to true lengths that the known lengths suggest."""
    ratios = [length / track.line.length for track in layout.tracks if (length := track.given or track.written)]
    return median(ratios) if ratios else None


def check_lengths(layout: Layout, settings: Settings) -> None:
    share = settings.profile.limits.length_error
    for track in layout.tracks:
        if track.written and not track.given and abs(track.written - track.line.length) > share * track.written:
            middle = track.line.length / 2
            stroke = settings.stroke_at(track.line, middle)
            settings.report.add(
                "length-mismatch",
                f"{f'track {track.name}' if track.name else 'a track'} is labelled {track.written:g} m "
                f"and drawn {track.line.length:.1f} m long",
                track.line.at(middle),
                layer=stroke.style.layer,
                handles=[stroke.handle],
                measured=abs(track.written - track.line.length),
                limit=share * track.written,
            )


def check_blocks(drawing: Drawing, layout: Layout, yard: Yard, stretch: float, settings: Settings) -> None:
    shared = Counter(junction.marker for junction in layout.junctions)
    switches = {(switch.x, switch.y, switch.kind): switch for switch in yard.switches}
    for junction in layout.junctions:
        if junction.marker is None or shared[junction.marker] > 1:
            continue
        at = junction.at * stretch
        switch = switches[round(at.real * 1000) / 1000, round(at.imag * 1000) / 1000, junction.kind]
        symbol = drawing.symbols[junction.marker]
        overridden = any(
            entry.kind == switch.kind and abs(settings.place(entry.at) - junction.at) <= PLACE_REACH
            for entry in settings.profile.switch
        )
        if not overridden and (said := _contradiction(symbol, switch)):
            message = f"block {symbol.block} of switch {switch.id} says {said}"
            settings.report.add("block-mismatch", message, junction.at, layer=symbol.layer, handles=[symbol.handle])


def _contradiction(symbol: Symbol, switch: Switch) -> str | None:
    claims = [each for each in symbol.attributes if each.text != switch.name]
    stated = [words.kind_in(text) for text in (*(each.text for each in claims), symbol.block)]
    kind = next(filter(None, stated), None)
    if kind and kind != switch.kind:
        return f"{KINDS[kind].word}, but its lines make a {KINDS[switch.kind].word}"
    if switch.kind != "turnout" or switch.passages[0].position != "straight":
        return None
    hands = [words.hand_in(each.text, words.says(words.HAND_TAG, each.tag or "")) for each in claims]
    # Offices mirror one block for both hands, and then its name cannot be right.
    hand = next(filter(None, hands), None if symbol.mirrored else words.hand_in(symbol.block, False))
    if hand and hand != switch.passages[1].position:
        return f"{hand}-hand, but its branch goes {switch.passages[1].position}"
    return None
