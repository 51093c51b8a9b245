import os

import pytest

from dxf2track.viewer.server import make_app
from tests.support.browser import desk_for
from tests.support.plans import LOOP, MAIN, Plan


@pytest.fixture
def client():
    return make_app(desk_for(Plan(MAIN, LOOP).save())).test_client()


def test_it_answers_only_its_own_host_name(client):
    assert [
        client.get("/yard", headers={"Host": host}).status_code
        for host in ("127.0.0.1:80", "localhost", "other.example")
    ] == [200, 200, 400]


def test_it_serves_nothing_but_the_yard(client):
    assert {client.get(path).status_code for path in ("/plan.dxf", "/static/page.css", "/../plan.dxf")} == {404}


def test_bad_moves_get_their_cause(client):
    assert "no track 'x'" in client.post("/route", json={"origin": "x", "destination": "t1"}).json["reason"]
    assert client.post("/route", json={"origin": "t1", "destination": "t2", "length": "far"}).status_code == 400
    assert client.post("/route", data="origin=t1").status_code == 415


def test_it_takes_vias_wagons_and_clearance(client):
    move = {"origin": "t1", "destination": "t4", "length": 50, "via": ["t3"], "occupied": ["t2=0,0"]}
    assert "beyond its fouling point" in client.post("/route", json=move).json["warnings"][0]
    assert "beyond its fouling point" in client.post("/route", json=move | {"clearance": True}).json["reason"]
    assert "has no signals" in client.get("/signal-routes?signal=A").json["reason"]


def test_a_half_saved_drawing_keeps_the_last_good_yard(client):
    os.truncate("plan.dxf", 5000)
    assert "cut off" in client.get("/version").json["problem"]
    assert len(client.get("/yard").json["switches"]) == 2
    Plan(MAIN, LOOP, [200, 300 - 10j]).save()
    assert client.get("/version").json == {"version": 2, "problem": None}
