"""A lower bound on the cost from every gate to the goal, which lets the search walk nearly straight there.

It is the exact cost in an easier yard, where a train that fits behind a gate when the yard is empty may
always reverse there, and never meets itself. That is one backward run of scipy's compiled Dijkstra.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .conditions import Conditions
from .network import Network
from .search import reversal_cost


class Bound:
    def __init__(self, network: Network) -> None:
        arcs = [arc for arcs in network.out for arc in arcs]
        gates = np.arange(len(network.out))
        sources = np.concatenate((network.sources, gates)).astype(np.int32)
        targets = np.concatenate(([arc.gate for arc in arcs], gates ^ 1)).astype(np.int32)
        order = np.argsort(targets, kind="stable")
        slot = np.argsort(order)
        self._arc_slots, self._reversal_slots = slot[: len(arcs)], slot[len(arcs) :]
        self._lengths = np.concatenate(([arc.length for arc in arcs], np.zeros(len(gates))))[order]
        self._columns = sources[order]
        self._rows = np.searchsorted(targets[order], np.arange(len(gates) + 1)).astype(np.int32)
        self._room = np.array(network.room)

    def towards(self, gates: list[int], conditions: Conditions) -> list[float]:
        weights = self._lengths.copy()
        fits = self._room >= max(conditions.need, 0)
        weights[self._reversal_slots] = np.where(fits, reversal_cost(conditions), np.inf)
        if blocked := conditions.blocked:
            weights[self._arc_slots[list(blocked)]] = np.inf
        backwards = csr_array((weights, self._columns, self._rows), shape=(len(fits), len(fits)))
        return dijkstra(backwards, indices=gates, min_only=True).tolist()
