"""Checks what the drawing says in words against what it shows: blocks' names, and written lengths."""

from collections import Counter, defaultdict

from ...drawing import Symbol
from ...findings import Report
from ...geometry import close_pairs
from ...yard import KINDS, Switch, Yard
from .. import words
from ..ink import Ink
from ..labels import Labels, Length
from ..settings import HABIT, Settings, stroke_at
from ..switches import Layout
from ..switches.compounds import users_kind

FAR_FROM_DRAWN = 0.3  # where most written lengths are off by this share, the plan is a schematic
UNUSABLE = 0.5  # of a track, that may lie outside its signals or fouling points


def _excess(written: Length, drawn: float) -> float:
    """By how much a written length cannot be that of a track that is drawn so long."""
    least = drawn * (1 - UNUSABLE) if written.usable else drawn
    return max(written.metres - drawn, least - written.metres, 0.0)


def contradicting_lengths(labels: Labels, scale_guessed: bool) -> str | None:
    """Why the plan is not to scale, if its written lengths say so."""
    written = labels.written
    if scale_guessed and len(written) > 1:
        return "no scale fits it, and its lengths are written"
    wrong = sum(
        _excess(length, track.line.length) > FAR_FROM_DRAWN * length.metres for track, length in written.items()
    )
    if wrong > max(1, len(written) / 2):
        return f"{wrong} of its {len(written)} written lengths are far from the drawn ones"
    return None


def check_lengths(layout: Layout, labels: Labels, settings: Settings, report: Report) -> None:
    share = settings.profile.limits.length_error
    written = {track: length for track, length in labels.written.items() if track not in labels.given}
    # A usable length may run on through a switch. Where most lengths fall short, they are usable ones.
    short = sum(length.metres < (1 - share / 2) * track.line.length for track, length in written.items())
    all_usable = short > max(2, len(written) / 2)
    for track, length in written.items():
        excess = _excess(Length(length.metres, length.usable or all_usable), track.line.length)
        if excess > share * length.metres and not (length.usable and length.metres > track.line.length):
            middle, name = track.line.length / 2, labels.names.get(track)
            stroke = stroke_at(layout.strokes, track.line, middle)
            report.add(
                "length-mismatch",
                f"{f'track {name}' if name else 'a track'} is labelled {length.metres:g} m "
                f"and drawn {track.line.length:.1f} m long",
                track.line.at(middle),
                layer=stroke.style.layer,
                handles=[stroke.handle],
                measured=abs(length.metres - track.line.length),
                limit=share * length.metres,
            )


def check_blocks(ink: Ink, layout: Layout, labels: Labels, yard: Yard, settings: Settings, report: Report) -> None:
    shared = Counter(labels.markers.values())
    marked = [each for each, marker in labels.markers.items() if shared[marker] == 1]
    places = [settings.place((s.x / yard.metres_per_unit, s.y / yard.metres_per_unit)) for s in yard.switches]
    wrong: dict[tuple[str, str], list[tuple[Switch, Symbol, complex]]] = defaultdict(list)
    for i, j, _ in zip(*close_pairs([each.at for each in marked], places, settings.reach / 2 + 0.002)):
        laid, switch, symbol = marked[i], yard.switches[j], ink.symbols[labels.markers[marked[i]]]
        own = switch.kind == laid.kind and switch.handles == (symbol.handle,)
        if own and users_kind(laid.at, settings) != switch.kind and (said := _contradiction(symbol, switch)):
            wrong[symbol.block, said].append((switch, symbol, laid.at))
    for (block, said), found in wrong.items():
        # An office that uses one block for two kinds has one habit, and not many faults.
        for (switch, symbol, at), *more in [found] if len(found) > HABIT else [[each] for each in found]:
            also = f"; so it is at {len(more)} more switches" if more else ""
            handles = [symbol.handle, *(other.handle for _, other, _ in more)]
            message = f"block {block} of switch {switch.id} says {said}{also}"
            report.add("block-mismatch", message, at, layer=symbol.layer, handles=handles)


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
