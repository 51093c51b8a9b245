"""Chooses the styles that track is looked for in first, and names the rivals of that choice."""

from dataclasses import dataclass

import numpy as np

from ...drawing import Style
from ...geometry import Array
from .. import words
from ..ink import Ink
from ..settings import GIVEN, Verdicts
from .overview import LONG, Overview
from .spacing import measure

IN_NETWORK = 0.3  # of a style's length, joined to the main network
DESPITE_NAME = 0.8  # the same, where its name speaks against it: sidings are called roads too
OF_NETWORK = 0.2  # of the main network's length, drawn in a style that also holds much else
FORKED = 0.6  # of a style's length, in networks of its own
OWN_FORKS = 4  # fewer forks happen by chance
SHORTLIST = 12  # styles that are measured for rivals; a plan's others are short or jagged
ABREAST = 4.0  # how much more a style weighs whose lines keep one distance from each other


@dataclass(frozen=True)
class Choice:
    styles: frozenset[Style]
    verdicts: Verdicts
    given: bool = False
    pointed: bool = False  # the user chose them; unlike given ones, other lines may still join them


def first_choice(ink: Ink, overview: Overview) -> Choice:
    """The styles of the largest network of shallow forks. It may be none."""
    verdicts = dict.fromkeys(overview.barred, ("not track", "ruled out by an option or the profile"))
    if overview.given:
        return Choice(overview.given, verdicts | dict.fromkeys(overview.given, ("track", GIVEN)), True)
    style, lengths, runs = ink.style[overview.smooth], overview.sketch.lengths, overview.runs
    weights = np.array([words.weight(each.layer) for each in ink.styles])
    # A fork inside a symbol or a tree is no network: its run is short beside the others.
    forks = np.where(runs >= LONG * runs.max(), overview.over_component(overview.forks), 0)
    named = lengths[weights[style] > 1].sum() >= OF_NETWORK * lengths[forks > 0].sum()
    if not (forks * (weights[style] >= 1)).any() and (not forks.any() or named):
        verdicts |= _without_forks(ink, overview, weights)
    else:
        verdicts |= _by_network(ink, overview, forks, weights)
    return Choice(frozenset(each for each, (role, _) in verdicts.items() if role == "track"), verdicts)


def other_choices(ink: Ink, overview: Overview, first: Choice) -> list[Choice]:
    """Single styles, the likeliest first. Lines of other styles that join their track are still found."""
    if first.given or first.pointed:
        return []
    lengths = _per_style(ink, overview, overview.sketch.lengths * (overview.runs >= LONG * overview.extent))
    scores = lengths * [words.weight(style.layer) for style in ink.styles]
    scores *= 1 + np.minimum(_per_style(ink, overview, overview.forks), OWN_FORKS) / 2
    shortlist = [int(number) for number in np.argsort(-scores)[:SHORTLIST] if scores[number] > 0]
    for number in shortlist:
        scores[number] *= 1 + ABREAST * measure(ink, overview, frozenset([ink.styles[number]])).evenness ** 2
    styles = [ink.styles[number] for number in sorted(shortlist, key=lambda number: -scores[number])]
    others = dict.fromkeys(ink.styles, ("not track", "other lines look more like a railway")) | {
        style: verdict for style, verdict in first.verdicts.items() if style in overview.barred
    }
    return [
        Choice(frozenset([style]), others | {style: ("track", "of all styles, it reads most like a railway")})
        for style in styles
        if {style} != first.styles
    ]


def _per_style(ink: Ink, overview: Overview, values: Array) -> Array:
    return np.bincount(ink.style[overview.smooth], values, len(ink.styles)).astype(float)


def _by_network(ink: Ink, overview: Overview, forks: Array, weights: Array) -> Verdicts:
    style, lengths = ink.style[overview.smooth], overview.sketch.lengths
    largest = np.argmax(forks * overview.over_component(lengths * weights[style]))
    total = np.bincount(ink.style, ink.segments.totals * (ink.is_line | overview.smooth))
    in_core = _per_style(ink, overview, lengths * (overview.component == overview.component[largest]))
    forked = _per_style(ink, overview, lengths * (forks > 0))
    own_forks = _per_style(ink, overview, overview.forks * (forks > 0))
    verdicts = {}
    for n in np.unique(style).tolist():
        share = in_core[n] / total[n]
        large = in_core[n] >= min(OF_NETWORK * in_core.sum() / min(weights[n], 1), in_core.max())
        if large or share >= (IN_NETWORK if weights[n] >= 1 else DESPITE_NAME):
            verdict = ("track", f"{share:.0%} of its length is in the main network of shallow forks")
        elif forked[n] >= FORKED * total[n] and own_forks[n] * weights[n] >= OWN_FORKS and weights[n] >= 1:
            verdict = ("track", f"it is a network of its own, with {own_forks[n]:.0f} ends at shallow forks")
        else:
            verdict = ("not track", f"{share:.0%} of its length joins the track")
        verdicts[ink.styles[n]] = verdict
    return verdicts


def _without_forks(ink: Ink, overview: Overview, weights: Array) -> Verdicts:
    scores = _per_style(ink, overview, overview.sketch.lengths * overview.runs) * weights
    best = int(np.argmax(scores))
    styles = [ink.styles[n] for n in np.flatnonzero(scores)]
    verdicts = dict.fromkeys(styles, ("not track", "other lines look more like track"))
    if weights[best] > 1:
        own = [style for style in styles if style.layer == ink.styles[best].layer]
        verdicts |= dict.fromkeys(own, ("track", "it has the longest smooth lines, and a name that says track"))
    elif weights[best] == 1:
        verdicts[ink.styles[best]] = ("track", "it has the longest smooth lines")
    return verdicts
