"""The tracks, switches and signals that a route must take in, and how far it has got with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..yard import Signal
from ..yard.lookup import Lookup
from .network import Network, Run, backwards, entering
from .obstacles import EPSILON


@dataclass(frozen=True)
class Via:
    called: str
    runs: frozenset[Run]
    first: frozenset[Run]  # those by which it is entered
    last: frozenset[Run]  # and left
    signal: float | None = None  # metres along the run


class Progress(NamedTuple):
    done: int = 0
    underway: bool = False  # on the next one, a track of several parts, since its end


def via_of(network: Network, lookup: Lookup, word: object) -> Via:
    if lookup.is_switch(word):
        edges = [network.number[name] for name in lookup.edge_ids(word) if name in network.number]
        runs = frozenset(run for edge in edges for run in (entering(edge, "+"), entering(edge, "-")))
        return Via(f"switch {lookup.switch(str(word)).id}", runs, runs, runs)
    place = lookup.place(word)
    if isinstance(place, Signal):
        run, at = network.governed(place)
        runs = frozenset({run})
        return Via(f"signal {lookup.signal_ids[place]}", runs, runs, runs, at)
    there = network.runs_of(place)
    back = backwards(there)
    return Via(place.called, frozenset(there + back), frozenset({there[0], back[0]}), frozenset({there[-1], back[-1]}))


def passing(vias: Sequence[Via], progress: Progress, run: Run, head: tuple[float, float], stops: bool) -> Progress:
    """After the train has been on a run, with its head going from and to so many metres along it.

    A track of several parts is passed from end to end, but to start, reverse or finish on any part will do.
    """
    (done, underway), (start, stop) = progress, head
    for via in vias[done:]:
        if run not in (via.runs if underway or stops else via.first):
            break
        if not stops and run not in via.last:
            return Progress(done, True)
        if via.signal is not None:
            if not start - EPSILON <= via.signal <= stop + EPSILON:
                break
            start = via.signal
        done, underway = done + 1, False
    return Progress(done)
