import json
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dxf2track import InputError, NoRoute, Router, RouteTable, load, read_state, to_digraph, to_graph, validate
from dxf2track.yard.storage import dumps
from tests.support.places import DRAWINGS, FIXTURES


@pytest.mark.parametrize("name", ["station", "station-faulty", "hump-yard"])
def test_a_yard_loads_back_the_same(name):
    yard = load(DRAWINGS / f"{name}.dxf", profile=DRAWINGS / "hump-yard.toml")
    Path("yard.json").write_text(dumps(yard), encoding="utf-16")
    assert load("yard.json") == yard


def test_files_of_the_first_version_still_open():
    """These fixtures are never made again: they stand for what users have stored."""
    first = FIXTURES / "version-1"
    yard = load(first / "yard.json")
    assert (len(yard.tracks), len(yard.switches), len(yard.signals), len(yard.rules)) == (11, 6, 3, 1)
    assert Router(yard).route("5", "4", 150).distance == 380.312
    with RouteTable(first / "routes.sqlite", yard) as table:
        assert table.route("5", "4", 150).edges == ["5", "V3.2", "7", "V3.1", "4"]
    told = load(DRAWINGS / "paper-2-1.dxf", profile=first / "profile.toml")
    assert (told.rules, [(t.id, t.length) for t in told.tracks]) == (
        yard.rules,
        [(t.id, t.length) for t in yard.tracks],
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data.update(version=2), "newer"),
        (lambda data: data.pop("format"), "not a yard"),
        (lambda data: data["edges"][2].update(length="long"), r"edges\[3\].length: must be a number"),
        (lambda data: data["edges"][2].update(length=-5), "negative length"),
        (lambda data: data["edges"][2].update(plus="v999"), "vertex that does not exist"),
        (lambda data: data["edges"][2].update(id="1"), "used twice"),
        (lambda data: data["edges"].pop(), "do not make a turnout"),
        (lambda data: data["switches"][0].update(kind="double_slip"), "do not make a double_slip"),
        (lambda data: data["edges"][2].update(lenght=5), "did you mean 'length'"),
    ],
)
def test_an_edited_yard(paper, change, words):
    change(data := json.loads(dumps(paper)))
    Path("yard.json").write_text(json.dumps(data), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load("yard.json")


def test_overrides_for_drawings_are_not_ignored_on_a_yard():
    with pytest.raises(InputError, match="already converted"):
        load(FIXTURES / "version-1" / "yard.json", scale=87)


def spoiled(data, seed):
    """Cut off, or with bytes, lines or values changed."""
    chance, lines = random.Random(seed), data.split(b"\n")
    way = chance.randrange(5)
    if way == 0:
        return data[: chance.randrange(len(data))]
    for _ in range(chance.randint(1, 6)):
        n = chance.randrange(len(lines) // 2 * chance.randrange(2), len(lines))
        at = chance.randrange(len(lines[n]) + 1)
        if way == 1:
            lines[n] = lines[n][:at] + bytes([chance.choice(b'0123456789-"\xff\0e')]) + lines[n][at + 1 :]
        elif way == 2:
            del lines[n : n + chance.choice((1, 2, 2))]
        elif way == 3:
            lines[n] = chance.choice(lines)
        else:
            lines[n | 1 if n | 1 < len(lines) else n] = chance.choice(
                [b"nan", b"1e300", b"-1", b"0", b"1e-300", b"99999999", b""]
            )
    return b"\n".join(lines)


def use(yard):
    assert to_graph(yard).number_of_edges() and to_digraph(yard).number_of_nodes()
    validate(yard, 50)
    try:
        Router(yard).route(yard.graph_edges[0].id, yard.graph_edges[-1].id, 0, "-", "+").to_dict()
    except NoRoute as no:
        assert no.reason


@settings(max_examples=70)
@given(
    st.sampled_from([DRAWINGS / "station.dxf", DRAWINGS / "paper-2-1.dxf", FIXTURES / "version-1" / "yard.json"]),
    st.integers(0, 10**9),
)
def test_a_spoiled_plan_is_a_yard_or_an_input_error(path, seed):
    Path(path.name).write_bytes(spoiled(path.read_bytes(), seed))
    try:
        use(load(path.name))
    except InputError as error:
        assert path.name in str(error)


@settings(max_examples=120)
@given(st.sampled_from(["profile.toml", "routes.sqlite", "state.csv"]), st.integers(0, 10**9))
def test_a_spoiled_side_file_is_read_or_an_input_error(name, seed):
    first = FIXTURES / "version-1"
    Path(name).write_bytes(spoiled((first / name).read_bytes() + b"\n" * 12 * (name != "routes.sqlite"), seed))
    try:
        if name == "profile.toml":
            return use(load(DRAWINGS / "paper-2-1.dxf", profile=name))
        yard = load(first / "yard.json")
        if name == "state.csv":
            assert Router(yard).route("1", "11", state=read_state(name, yard)).distance
        else:
            with RouteTable(name, yard) as table:
                assert table.route("5", "4", 150).to_dict()
    except (InputError, NoRoute) as error:
        assert str(error)
