import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

from dxf2track.findings import Finding
from dxf2track.yard.storage import dumps
from tests.support.commands import run


@pytest.fixture
def answer(station):
    Path("yard.json").write_text(dumps(station), encoding="utf-8")

    def answer(text, *options):
        Path("moves.csv").write_text(text, encoding="utf-8")
        done = run("route", "yard.json", "--moves", "moves.csv", *options)
        return list(csv.DictReader(io.StringIO(done.out))), done.err

    return answer


def test_signals_and_overhang_by_row(answer):
    rows, _ = answer("from,to,length,overhang,via\nA,signal:N1,700,,\nW1,E1,700,Yes,N3\nW1,1,700,no,\n")
    assert rows[0]["distance"] == "730.0" and " 3 " in rows[1]["edges"] and "--overhang" in rows[2]["remarks"]
    assert "line 2: overhang is yes or no, not 'maybe'" in answer("from,to,overhang\nW1,1,maybe\n")[1]


def test_a_blank_length_is_remarked_on(answer):
    text = "from,to,length\nW1,1,50\nW1,2,\nW1,3,0\n"
    rows, err = answer(text)
    assert ["no length is given" in row["remarks"] for row in rows] == [False, True, False]
    assert "moves.csv, line 3: no length is given" in err
    rows, err = answer(text, "--length", 20)
    assert (rows[1]["length"], rows[1]["remarks"], err) == ("20.0", "", "")


def test_a_spreadsheets_decimals_name_a_track(answer):
    rows, _ = answer("from;to;length;avoid\n3.0;8,0;50;switch:14.0\n")
    assert (rows[0]["origin"], rows[0]["destination"]) == ("3", "8")


def test_an_untrusted_reading_is_repeated(station):
    doubt = Finding(code="T021", name="untrusted", severity="error", message="nothing shows a railway", remedy="look")
    Path("yard.json").write_text(dumps(replace(station, findings=(doubt,))), encoding="utf-8")
    route = ["route", "--from", "W1", "--to", "1"]
    for command, *options in (route, ["table", "-o", "t.csv", "--from", "1"], ["signal-routes"]):
        assert run(command, "yard.json", *options).err.count(doubt.message) == 1
    assert doubt.message in json.loads(run(*route, "yard.json", "--json").out)["warnings"][0]
    assert doubt.message in json.loads(run(*route, "yard.json", "--json", "--avoid", "1").out)["reason"]
    assert doubt.message in json.loads(run("signal-routes", "yard.json", "--json").out)["warnings"][0]
    Path("moves.csv").write_text("from,to,length\nW1,1,50\n", encoding="utf-8")
    assert doubt.message in run("route", "yard.json", "--moves", "moves.csv").out


@pytest.mark.parametrize("name", ["state.csv", "state.toml"])
def test_an_empty_state_file_is_remarked_on(answer, name):
    Path(name).touch()
    rows, err = answer("from,to,length\nW1,1,50\n", "--state", name)
    assert rows[0]["distance"] and err == f"note: {name} lists nothing in the way\n"
