"""Gives the texts of a plan to its switches, signals and tracks, one to one."""

from collections import Counter, defaultdict
from statistics import median
from typing import Any

import numpy as np

from ..drawing import Drawing
from ..geometry import Segments, close_pairs, cross
from ..profile.settings import PLACE_REACH
from . import words
from .equipment import Equipment, Post
from .extents import Layout, Track
from .junctions import Junction
from .matching import match
from .settings import Settings
from .texts import Text, read_text

TRACK_REACH = 5.0  # m from a name to its track, or
HEIGHTS = 3.0  # text heights, if that is more
SWITCH_REACH = 6.0  # m from a number to its switch, where switches and tracks are numbered alike
AT_SWITCH = 4.0  # m: a number this near is the switch's, even where few switches have one
WIDE_REACH = 30.0  # m, where a text is known to name a switch: it may stand at the frog
MAX_REACH = 40.0  # m, however large the text: a title names no track
OF_SWITCHES = 0.8  # of a family of texts, near switches: then it names nothing else
ON_TRACK = 0.4  # of a family of texts, near tracks: with less it is spot heights, rooms or parcels
MIN_FAMILY = 5  # texts, before shares mean anything
SKEW_COST = 4.0  # m that a text is counted further away for standing square to a track
STANDING = 0.25  # of its height, by which a text above a line counts as nearer
ON_LEG = 3.0  # m that a number beside a switch's legs counts as further away than one at its toe
PILED = 0.6  # tracks for each text of a family: with fewer, the texts number masts or the like
SWITCH_LETTERS = frozenset(("w", "v", "sw", "wk", "pt", "pts"))

Target = Junction | Post | Track


def give_names(drawing: Drawing, layout: Layout, equipment: Equipment, tracks: Segments, settings: Settings) -> None:
    texts = _texts(drawing, equipment, settings)
    places = np.array([text.at for text in texts], complex)
    reaches = np.minimum([max(TRACK_REACH, HEIGHTS * text.height) for text in texts], MAX_REACH)
    beside: dict[int, list[tuple[float, Track]]] = defaultdict(list)
    for number, track, distance, along in tracks.near(places, reaches).nearest(per_line=True).rows():
        line = layout.tracks[track].line
        skew = abs(cross(line.direction(along), texts[number].label.direction)) * (texts[number].label.direction != 1)
        beyond = distance / 4 if along <= 0 or along >= line.length else 0  # beside a track is better than past its end
        # Text stands on its line more often than it hangs from it.
        above = cross(texts[number].label.direction, texts[number].at - line.at(along)) > 0
        standing = min(distance, texts[number].height * STANDING) * above
        beside[number].append((distance - standing + SKEW_COST * skew + beyond, layout.tracks[track]))
    for found in beside.values():
        found.sort(key=lambda each: each[0])
    unnamed = [junction for junction in layout.junctions if junction.name is None]
    to_switch: dict[int, list[tuple[float, Junction]]] = defaultdict(list)
    for number, j, distance in zip(*(a.tolist() for a in close_pairs(places, [j.at for j in unnamed], WIDE_REACH))):
        if distance > SWITCH_REACH:
            distance = min(
                [distance, *(leg.project(texts[number].at)[0] + ON_LEG for leg in unnamed[j].body[1:] if leg)]
            )
        to_switch[number].append((distance, unnamed[j]))
    families = _families(texts, beside, to_switch, unnamed)
    options = _options(texts, families, beside, to_switch, equipment.signals)
    targets = list({target: None for found in options.values() for target in found})
    numbers = {target: number for number, target in enumerate(targets)}
    costs = {(n, numbers[target]): cost for n, found in options.items() for target, cost in found.items()}
    matched = match(costs, 4 * max(costs.values(), default=0) + 1)
    for number, target in matched.items():
        targets[target].name = texts[number].name
    for number, text in enumerate(texts):
        own = targets[matched[number]] if number in matched else None
        if text.length and beside.get(number):
            measured = own if isinstance(own, Track) else beside[number][0][1]
            if text.otherwise and measured.name is None:
                measured.name, text.length = text.otherwise
            measured.written = max(text.length, measured.written or 0)
    _report_left_over([n for n in families if n not in matched], texts, families, options, layout, settings)
    _override(layout, tracks, settings)


def _texts(drawing: Drawing, equipment: Equipment, settings: Settings) -> list[Text]:
    # A text in a block that every reference repeats, such as "1:9", is part of the picture.
    repeats = Counter((drawing.symbols[t.symbol].block, t.text) for t in drawing.labels if t.symbol is not None)
    ignored = {
        layer: settings.profile.layer_choice(layer).role == "ignore" for layer in {t.layer for t in drawing.labels}
    }
    labels = [
        label
        for label in drawing.labels
        if not ignored[label.layer]
        and (label.symbol is None or repeats[drawing.symbols[label.symbol].block, label.text] == 1)
    ]
    return [text for label in labels + equipment.labels if (text := read_text(label, settings.metres_per_unit))]


def _families(
    texts: list[Text],
    beside: dict[int, list[tuple[float, Track]]],
    to_switch: dict[int, list[tuple[float, Junction]]],
    unnamed: list[Junction],
) -> dict[int, str]:
    """What each text may name: `switch`, `track` or `either`. Those that name nothing are left out."""
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, text in enumerate(texts):
        if text.name:
            members[text.family].append(number)
    switches = sum(junction.kind != "crossing" for junction in unnamed)
    kinds: dict[tuple[str, str], str] = {}
    for (layer, letters), numbers in members.items():
        nearest = [min((d for d, _ in to_switch.get(n, ())), default=np.inf) for n in numbers]
        close = [d <= max(SWITCH_REACH, HEIGHTS * texts[n].height) for n, d in zip(numbers, nearest)]
        called = letters in SWITCH_LETTERS or words.says(words.SWITCH, layer, letters)
        on_plan = np.mean([near or n in beside for n, near in zip(numbers, close)])
        if called and np.isfinite(nearest).mean() >= ON_TRACK:
            kinds[layer, letters] = "switch"
        elif (on_plan < ON_TRACK and len(numbers) >= MIN_FAMILY and not words.says(words.TRACK, layer)) or (
            np.mean(close) < ON_TRACK and _piled(numbers, texts, beside)
        ):
            continue
        elif letters == "*" or words.says(words.TRACK, letters):
            kinds[layer, letters] = "track"
        elif np.mean(close) >= OF_SWITCHES and len(numbers) >= min(MIN_FAMILY, switches / 2):
            kinds[layer, letters] = "switch"
        else:
            kinds[layer, letters] = "either" if sum(close) >= switches / 4 or min(nearest) <= AT_SWITCH else "track"
    if sum(len(members[family]) for family, kind in kinds.items() if kind == "switch") >= 0.75 * switches:
        kinds = {family: "track" if kind == "either" else kind for family, kind in kinds.items()}
    return {number: kind for family, kind in kinds.items() for number in members[family]}


def _piled(numbers: list[int], texts: list[Text], beside: dict[int, list[tuple[float, Track]]]) -> bool:
    nearest = {texts[number].name: beside[number][0][1] for number in numbers if beside.get(number)}
    return len(nearest) > MIN_FAMILY and len(set(nearest.values())) < PILED * len(nearest)


def _options(
    texts: list[Text],
    families: dict[int, str],
    beside: dict[int, list[tuple[float, Track]]],
    to_switch: dict[int, list[tuple[float, Junction]]],
    signals: list[Post],
) -> dict[int, dict[Target, float]]:
    """What each text could name, and how badly it would fit."""
    options: dict[int, dict[Target, float]] = defaultdict(dict)
    gaps = [min(d for d, _ in to_switch[n]) for n, kind in families.items() if kind == "switch" and n in to_switch]
    usual = median(gaps) if len(gaps) >= MIN_FAMILY else 0.0  # a drafter sets each number off by about the same
    seen = set()
    for number, kind in families.items():
        text = texts[number]
        near = max(SWITCH_REACH, HEIGHTS * text.height)
        if kind != "track":
            for distance, junction in to_switch.get(number, ()):
                if kind == "switch" or distance <= near:
                    unlikely = near**2 * (junction.kind == "crossing")  # crossings seldom have a number
                    options[number][junction] = _switch_cost(distance, usual) + unlikely
        if kind != "switch" and beside.get(number):
            best, track = beside[number][0]
            # A name that is repeated along its track must not spill onto the next one.
            if (text.name, track) not in seen or options[number]:
                wordy = near**2 * (text.family[1] == "*")
                shunned = near**2 * bool(options[number])
                options[number] |= {t: d**2 + wordy + shunned for d, t in beside[number] if d <= 1.5 * best + 0.5}
            seen.add((text.name, track))
    posts = [post for post in signals if post.name is None]
    named = [number for number, text in enumerate(texts) if text.name and families.get(number) != "switch"]
    places = [texts[number].at for number in named]
    for i, j, distance in zip(*(a.tolist() for a in close_pairs(places, [post.lamp for post in posts], TRACK_REACH))):
        found = options[named[i]]
        if texts[named[i]].family[1]:  # signals are named with a letter
            options[named[i]] = {target: cost + TRACK_REACH**2 for target, cost in found.items()}
            options[named[i]][posts[j]] = distance**2 / 4
        else:
            found[posts[j]] = distance**2 + 2 * TRACK_REACH**2
    return options


def _switch_cost(distance: float, usual: float) -> float:
    return (distance - usual) ** 2 if distance > usual else (distance - usual) ** 2 / 2


def _report_left_over(
    numbers: list[int],
    texts: list[Text],
    families: dict[int, str],
    options: dict[int, dict[Target, float]],
    layout: Layout,
    settings: Settings,
) -> None:
    used = {track.name for track in layout.tracks} | {junction.name for junction in layout.junctions}
    used |= {f"{track.written:g}" for track in layout.tracks if track.written}  # as in a table of lengths
    sizes = Counter(texts[number].family for number in families)
    left = Counter(texts[number].family for number in numbers if texts[number].name not in used)
    for number in numbers:
        text = texts[number]
        if text.name in used or text.family[1] == "*":  # a name again, as in a table; or a word
            continue
        where: dict[str, Any] = {"layer": text.label.layer, "handles": [text.label.handle]}
        tracks = [target for target in options.get(number, ()) if isinstance(target, Track) and target.name]
        if tracks:
            message = f"track {tracks[0].name} is also labelled {text.name}"
            settings.report.add("two-names", message, text.at, **where)
        elif left[text.family] <= max(1, sizes[text.family] / 4) < sizes[text.family]:
            what = "switch" if families[number] == "switch" else "track"
            settings.report.add("stray-label", f"the name {text.name} is near no {what}", text.at, **where)


def _override(layout: Layout, tracks: Segments, settings: Settings) -> None:
    def track_at(entry: str, at: tuple[float, float]) -> Track | None:
        hits = tracks.near([settings.place(at)], PLACE_REACH).nearest()
        if not len(hits.line):
            settings.unused(entry, at, "track")
        return layout.tracks[hits.line[0]] if len(hits.line) else None

    for naming in settings.profile.track:
        if track := track_at("track", naming.at):
            track.name = naming.name
    for length in settings.profile.length:
        if length.at and (track := track_at("length", length.at)):
            track.given = length.metres
