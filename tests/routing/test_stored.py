"""What commit 5b5dd4f stored of drawings/station.dxf gives the routes that it gave then.

That commit's own code wrote these fixtures, but for the two rules added to its profile. They are never made again.
"""

import json

import pytest

from dxf2track import NoRoute, Router, RouteTable, load
from tests.support.places import DRAWINGS, FIXTURES

STORED = FIXTURES / "release-5b5dd4f"
pytestmark = pytest.mark.parametrize("model", ["graph", "digraph"])


def answers(model):
    lines = (STORED / "answers.jsonl").read_text(encoding="utf-8").splitlines()
    return [answer for answer in map(json.loads, lines) if answer["model"] == model]


def ask(source, move):
    try:
        route = source.route(**move)
    except NoRoute:
        return None, None
    return route.distance, " ".join(route.edges)


def test_its_yard(model):
    router = Router(load(STORED / "yard.json"), model)
    for answer in answers(model):
        assert ask(router, answer["move"])[0] == answer["distance"], answer


def test_its_table(model):
    stored = [answer for answer in answers(model) if answer["stored"]]
    with RouteTable(STORED / f"{model}.sqlite", load(STORED / "yard.json")) as table:
        assert [ask(table, answer["move"]) for answer in stored] == [(a["distance"], a["edges"]) for a in stored]


def test_its_profile(model):
    yard = load(DRAWINGS / "station.dxf", profile=STORED / "profile.toml")
    assert yard.rules == load(STORED / "yard.json").rules and not yard.errors
    router = Router(yard, model)
    for answer in answers(model):
        assert ask(router, answer["move"])[0] == pytest.approx(answer["distance"], abs=0.2), answer
