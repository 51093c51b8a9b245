"""Where a train can start and finish: on a track, on one of several parts, overhanging it, or at a signal."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ..errors import InputError
from ..files.reading import keyword
from ..yard import End, Signal, other_end
from ..yard.lookup import Lookup
from ..yard.model import END_WORDS
from .conditions import Conditions
from .network import Network, Run, backwards, opposite
from .obstacles import EPSILON
from .path import Finish, Start, span

_ENDS: dict[str, End] = {word: end for end in END_WORDS for word in (end, END_WORDS[end])}


class Stop(NamedTuple):
    """An origin or a destination."""

    name: str
    called: str
    runs: tuple[Run, ...]  # a track's from its + end, or the one that a signal governs
    ends: tuple[End, ...]  # by which it may be left or entered
    signal: float | None = None  # metres along the run

    def inwards(self, end: End) -> tuple[Run, ...]:
        return self.runs if end == "+" else backwards(self.runs)


def ends(word: str | None) -> tuple[End, ...]:
    if word is None:
        return "+", "-"
    if end := _ENDS.get(str(word)) or _ENDS.get(keyword(str(word))):
        return (end,)
    raise InputError(f"an end is + or - (or plus or minus), not {word!r}")


def stop_at(network: Network, lookup: Lookup, word: object, end: str | None, leaving: bool) -> Stop:
    place, allowed = lookup.place(word), ends(end)
    if not isinstance(place, Signal):
        return Stop(place.name, place.called, network.runs_of(place), allowed)
    name, (run, at) = lookup.signal_ids[place], network.governed(place)
    own = place.direction if leaving else other_end(place.direction)
    if own not in allowed:
        raise InputError(
            f"signal {name} governs trains that {'leave' if leaving else 'enter'} track {place.track} "
            f"by its {own} end, and not by its {allowed[0]} end"
        )
    return Stop(f"signal:{name}", f"signal {name}", (run,), (own,), at)


def starts(conditions: Conditions, origin: Stop) -> Iterator[Start]:
    if origin.signal is not None:
        yield from _start_at_signal(conditions, origin.runs[0], origin.signal, origin.ends[0])
        return
    for end in origin.ends:
        inwards = origin.inwards(end)
        if opposite(inwards[0]) in conditions.wrong_way:
            continue
        free = _free_runs(conditions, inwards, _barred_to_start(conditions, inwards))
        whole, stretch = span(conditions.network, free), sum(map(conditions.stretch, free))
        if stretch >= conditions.need or (conditions.overhang and free[-1] not in conditions.free):
            tail = whole - max(stretch, conditions.length)
            yield Start(backwards(free), tail, end, overhang=max(0.0, conditions.need - stretch))


def _start_at_signal(conditions: Conditions, run: Run, at: float, end: End) -> Iterator[Start]:
    if run in conditions.wrong_way:
        return
    behind_wagons = conditions.network.length[run] - conditions.stretch(opposite(run))
    start = Start((run,), at - conditions.length, end, overhang=max(0.0, conditions.need - at))
    if run not in conditions.free or at - conditions.need >= behind_wagons:
        yield start
    elif at <= conditions.stretch(run) + EPSILON:
        yield start._replace(leaves=False)


def _barred_to_start(conditions: Conditions, inwards: tuple[Run, ...]) -> set[int]:
    """The arcs inside an origin that cut it short. To close all of it only keeps the train from coming back."""
    network = conditions.network
    own = network.arcs_through(inwards)
    barred = {arc for arc, run in zip(own, inwards[1:]) if opposite(run) in conditions.wrong_way}
    for obstacle in filter(conditions.minds, conditions.obstacles if own else ()):
        if not obstacle.closed.issuperset(network.arcs_along[inwards[0]]):
            barred |= obstacle.closed.intersection(own)
    return barred


def _free_runs(conditions: Conditions, runs: tuple[Run, ...], barred: Collection[int]) -> tuple[Run, ...]:
    """The first of a track's runs, and those after it as far as wagons or a barred arc."""
    free = runs[:1]
    for arc, run in zip(conditions.network.arcs_through(runs), runs[1:]):
        if free[-1] in conditions.free or arc in barred:
            break
        free += (run,)
    return free


def finishes(conditions: Conditions, destination: Stop) -> Iterator[Finish]:
    if destination.signal is not None:
        run, at = destination.runs[0], destination.signal
        if at <= conditions.stretch(run) + EPSILON and _may_stop_at_signal(conditions, run, at):
            yield Finish((run,), at, destination.ends[0])
        return
    for end in destination.ends:
        free = _free_runs(conditions, destination.inwards(end), conditions.closed)
        room = conditions.room_on(free)
        if room >= conditions.need:
            yield Finish(_as_far_as(conditions.network, free, conditions.length), conditions.length, end)
        elif conditions.overhang and not conditions.clearance and room > conditions.margin + EPSILON:
            head = room - conditions.margin
            yield Finish(_as_far_as(conditions.network, free, head), head, end)


def _may_stop_at_signal(conditions: Conditions, run: Run, at: float) -> bool:
    near, far = conditions.network.fouled(run)
    stands_clear = near + conditions.need <= at <= conditions.network.length[run] - far + EPSILON
    return stands_clear or not conditions.clearance


def _as_far_as(network: Network, runs: tuple[Run, ...], metres: float) -> tuple[Run, ...]:
    while len(runs) > 1 and span(network, runs[:-1]) >= metres - EPSILON:
        runs = runs[:-1]
    return runs


def within_origin(conditions: Conditions, among: Iterable[Start], destination: Stop) -> Iterator[tuple[Start, Finish]]:
    """The moves up to a signal that stands ahead of the train on its own track."""
    network, run, at = conditions.network, destination.runs[0], destination.signal
    if at is None or not _may_stop_at_signal(conditions, run, at):
        return
    for start in (start for start in among if run in start.runs):
        runs = start.runs[: start.runs.index(run) + 1]
        ahead = span(network, runs[:-1]) + at >= start.tail + conditions.length - EPSILON
        if ahead and (start.leaves or at <= conditions.stretch(run) + EPSILON):
            yield start._replace(runs=runs), Finish((), at - network.length[run], destination.ends[0])
