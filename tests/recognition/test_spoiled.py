"""A spoiled plan is read right, or has an error near the place. It is never wrong in silence."""

import random

import pytest

from dxf2track.drawing.reading import read_drawing
from dxf2track.profile import Profile
from dxf2track.recognition.pipeline import recognise
from tests.support.places import DRAWINGS, SHARED
from tests.support.spoiling import WAYS, outcome

TRIES = 3  # for each plan and way
OFFICES = ["de_lageplan-1", "sk_schema-2", "us_plan-3", "survey-1", "ru_schema-1"]


@pytest.mark.parametrize(
    "path", [DRAWINGS / "station.dxf", *(SHARED / "offices" / f"{name}.dxf" for name in OFFICES)], ids=lambda p: p.stem
)
def test_spoiled_plans_are_never_wrong_in_silence(path):
    if not path.exists():
        pytest.skip("the folder of other people's drawings, ../shared, is absent")
    drawing = read_drawing(path, Profile())
    sound = recognise(drawing, Profile()).yard
    assert not sound.errors
    spoiled = {(way.__name__, seed): way(drawing, sound, random.Random(seed)) for way in WAYS for seed in range(TRIES)}
    outcomes = {key: outcome(sound, *each) for key, each in spoiled.items() if each}
    assert [key for key, result in outcomes.items() if result == "silent"] == []
    assert "told" in outcomes.values() and len(outcomes) >= 2 * TRIES
