"""Each convention of drafting, on a station whose right reading is known."""

import pytest

from tests.support.conventions import CONVENTIONS, LENGTH
from tests.support.plans import findings, kinds


@pytest.mark.parametrize("title", CONVENTIONS)
def test_convention(title):
    draw, differs = CONVENTIONS[title]
    yard, schematic = draw().load(), differs.get("schematic", False)
    assert (kinds(yard), len(yard.free_ends)) == (differs.get("kinds", {"turnout": 2}), differs.get("ends", 2))
    assert yard.schematic == schematic
    assert findings(yard) == differs.get("warns", ["estimated-length"] if schematic else [])
    if not schematic and differs.get("length", LENGTH):
        assert sum(edge.length for edge in yard.edges) == pytest.approx(LENGTH, rel=0.01)
    for what, things in (("names", yard.tracks), ("signals", yard.signals), ("switches", yard.switches)):
        assert {thing.name for thing in things} - {None} == differs.get(what, set())
    assert len(yard.signals) == len(differs.get("signals", ()))
