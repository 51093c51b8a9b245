"""How lines are placed, ordered and cut changes no topology."""

import cmath
import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dxf2track import to_digraph
from tests.support.plans import Plan, kinds
from tests.support.yards import random_lines


def cut(line, chance):
    pieces = [[line[0]]]
    for start, end in pairwise(line):
        for share in sorted(chance.random() for _ in range(chance.choice((0, 0, 1, 3)))):
            pieces[-1].append(start + (end - start) * share)
            pieces.append([pieces[-1][-1]])
        pieces[-1].append(end)
        if chance.random() < 0.3:
            pieces.append([end])
    return [piece for piece in pieces if len(piece) > 1]


def topology(yard):
    digraph = to_digraph(yard)
    hashes = nx.weisfeiler_lehman_subgraph_hashes(digraph, node_attr="kind", edge_attr="kind", iterations=8)
    return Counter(each[-1] for each in hashes.values())


@pytest.mark.filterwarnings("ignore:The hashes produced for directed graphs")
@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(0, 6.3), st.booleans(), st.sampled_from([0, 1e3 - 5e3j, 3.25e7 + 5.6e6j]))
def test_turning_mirroring_shifting_shuffling_reversing_and_splitting(seed, turn, mirror, shift):
    (lines, made), chance = random_lines(seed), random.Random(seed)
    plain = Plan(*lines).load()
    assert kinds(plain) == made
    moved = [[(complex(p).conjugate() if mirror else p) * cmath.rect(1, turn) + shift for p in line] for line in lines]
    pieces = [piece[:: chance.choice((1, -1))] for line in moved for piece in cut(line, chance)]
    chance.shuffle(pieces)
    changed = Plan(*pieces).load()
    assert kinds(changed) == made
    assert topology(changed) == topology(plain)
    assert abs(sum(e.length for e in changed.graph_edges) - sum(e.length for e in plain.graph_edges)) < 0.2


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_small_misses_and_copies(seed):
    (lines, made), chance = random_lines(seed, loops=False), random.Random(seed)

    def shake(point):
        return point + cmath.rect(chance.uniform(0, 0.02), chance.uniform(0, 6.3))

    pieces = [piece for line in lines for piece in cut(line, chance)]
    pieces = [[shake(p[0]), *p[1:-1], shake(p[-1])] if abs(p[0] - p[-1]) > 1 else p for p in pieces]
    yard = Plan(*pieces, *(piece[::-1] for piece in chance.sample(pieces, 3))).load()
    assert kinds(yard) == made
    assert not yard.errors
