"""A lower bound on the cost from every gate to the goal, which lets the search walk nearly straight there.

It is the exact cost in an easier yard, where a train that fits behind a gate when the yard is empty may
always reverse there, and never meets itself. That is one backward run of scipy's compiled Dijkstra.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .conditions import Conditions
from .network import Gate, Network, opposite
from .search import reversal_cost


class Bound:
    def __init__(self, network: Network) -> None:
        arcs, gates = [arc for arcs in network.out for arc in arcs], network.gates
        sources = np.array([*network.sources, *gates], np.int32)
        targets = np.array([*(arc.gate for arc in arcs), *map(opposite, gates)], np.int32)
        order = np.argsort(targets, kind="stable")
        slot = np.argsort(order)
        self._arc_slots, self._reversal_slots = slot[: len(arcs)], slot[len(arcs) :]
        lengths = np.concatenate(([arc.length for arc in arcs], np.zeros(len(gates))))[order]
        rows = np.searchsorted(targets[order], np.arange(len(gates) + 1)).astype(np.int32)
        self._backwards = csr_array((lengths, sources[order], rows), shape=(len(gates), len(gates)))
        self._room = np.array(network.room)

    def towards(self, gates: list[Gate], conditions: Conditions) -> Sequence[float]:
        backwards = copy(self._backwards)  # only its weights differ, and making a new one would check it all again
        backwards.data = weights = backwards.data.copy()
        fits = self._room >= max(conditions.need, 0)
        weights[self._reversal_slots] = np.where(fits, reversal_cost(conditions), np.inf)
        if conditions.blocked:
            weights[self._arc_slots[list(conditions.blocked)]] = np.inf
        return dijkstra(backwards, indices=gates, min_only=True).data
