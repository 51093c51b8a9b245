"""Lets in the centrelines that switch blocks hold, and keeps their ornament out."""

from collections import Counter

import numpy as np

from ...geometry import Array, Sketch, line_of
from ...yard.railway import SPACING, VEHICLE
from ..ink import Ink

HATCH = 4.0  # m: in a block, a shorter line from one line across to another is shading
STUB = 0.5  # of a block's longest line: a shorter one that leads nowhere is ornament
MAX_ORNAMENT_ROUNDS = 8  # each takes off one more piece of a dangling ornament


def without_ornament(sketch: Sketch, symbol: Array, ink: Ink, foreign: Array) -> Array:
    """A block holds centrelines if the track stops at it. Any other keeps only lines that link two tracks.

    `symbol` has the small block of each line, or -1. `foreign` lines are on a layer that the user has not named.
    """
    end, host = sketch.smooth.point, sketch.smooth.line
    lengths, owner = sketch.lengths, symbol[line_of(end)]
    longest = np.zeros(max(ink.symbols, default=0) + 2)
    np.maximum.at(longest, symbol, lengths)
    holds = _hold_centrelines(sketch, symbol, longest, ink)
    needs_both = (symbol >= 0) & (~holds | (lengths < STUB * longest[symbol]))
    on_middles = sketch.any_of(end[sketch.ahead & sketch.behind]) & ~sketch.any_of(end[sketch.ahead & ~sketch.behind])
    hatching = (sketch.per_line(on_middles) == 2) & (lengths < np.minimum(HATCH, STUB * longest[symbol]))
    forking = np.bincount(symbol + 1, sketch.forks)[symbol + 1] > 0
    keep = ~(hatching & (symbol >= 0)) & ~(foreign & ~(holds & forking))
    for _ in range(MAX_ORNAMENT_ROUNDS):
        live = sketch.ahead & keep[host]
        attached = sketch.per_line(sketch.any_of(end[live]))
        # The short lead of a real switch ends at a port, with the other lines of its block behind it.
        plain_joints = sketch.per_line(sketch.any_of(end[live & ~sketch.behind & (symbol[host] == owner)]))
        lead = holds & (symbol >= 0) & (plain_joints > 0)
        dangling = keep & needs_both & (attached < 2) & ~lead
        if not dangling.any():
            break
        keep &= ~dangling
    return keep


def _hold_centrelines(sketch: Sketch, symbol: Array, longest: Array, ink: Ink) -> Array:
    """For each line, whether it is loose, or in a block that the track stops at somewhere in the plan."""
    end, host = sketch.smooth.point, sketch.smooth.line
    into_block = sketch.ahead & ~sketch.behind & (symbol[host] >= 0) & (symbol[host] != symbol[line_of(end)])
    # An end goes on into a block, and neither along a loose line nor back beside one that does so.
    entries = into_block & ~sketch.any_of(end[sketch.ahead & (symbol[host] < 0)])[end]
    ports = Counter(number for number, _ in set(zip(symbol[host[entries]].tolist(), end[entries].tolist())))
    # A small block with a single port is a buffer stop or an arrowhead.
    names = {
        ink.symbols[n].block for n, count in ports.items() if longest[n] >= (SPACING / 2 if count > 1 else VEHICLE)
    }
    numbers = [number for number, each in ink.symbols.items() if each.block in names]
    return np.isin(symbol, [*numbers, -1]) | (symbol >= 0).all()
