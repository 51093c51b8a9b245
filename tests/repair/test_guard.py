"""The judge of a repaired copy, shown copies that a faulty repair could have made."""

import pytest

from dxf2track.repair.guard import judge
from tests.support.plans import LOOP, MAIN, Plan

WITH_GAP, JOINED = [600.4, 1500], [600, 1500]
SIDING = [1300, 1345 + 5j, 1450 + 5j]


@pytest.mark.parametrize(
    ("copy", "sound"),
    [
        ((MAIN, LOOP, JOINED, SIDING), True),
        ((MAIN, LOOP, WITH_GAP, SIDING), False),  # the finding is still there
        ((MAIN, LOOP, [600, 900], [900.4, 1500], SIDING), False),  # there is a new one
        ((MAIN, JOINED, SIDING), False),  # switches are gone, and no rule objects
        ((MAIN, LOOP, JOINED, [*SIDING[:2], 1400 + 5j]), False),  # another track is shorter
    ],
)
def test_a_repair_must_mend_its_fault_and_do_nothing_else(copy, sound):
    before = Plan(MAIN, LOOP, WITH_GAP, SIDING).load()
    assert judge(before, Plan(*copy).load(), list(before.errors), {}).sound == sound
