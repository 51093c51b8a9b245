from pathlib import Path

import pytest

from dxf2track import InputError, read_state
from dxf2track.routing.state import gather_state

ROWS = [
    ["track", "switch", "state", "free_plus", "free_minus", "from", "to", "position"],
    ["7", "", "occupied", "20.5", "0", "", "", ""],
    ["4", "", "", "", "", "40", "100", ""],
    ["4", "", "", "", "", "150", "200", ""],
    ["10", "", "", "", "", "", "", ""],
    ["9", "", "closed", "", "", "", "", ""],
    ["", "V2", "locked", "", "", "", "", "straight"],
]
TOML = """
closed = ["9"]
occupied = ["10", { track = "7", free = [20.5, 0] }, { track = 4, wagons = [40, 200] }]
[locked]
V2 = "straight"
"""


def table(separator=","):
    return "\n".join(separator.join(row) for row in ROWS) + "\n"


def check(state):
    assert state.occupied == {"7": (20.5, 0), "4": (40, 40)} and state.full == ("10",)
    assert list(state.closed) == ["9"]
    assert {name: position.lower() for name, position in state.locked.items()} == {"V2": "straight"}


@pytest.mark.parametrize(
    "content",
    [
        table().encode(),
        table(";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        table("\t").encode("utf-16"),
        ("Yard state, Monday;;\n\n" + table(";").upper() + ";;;\n").encode(),
        table(", ").replace("free_plus", "Free + (m)").replace("20.5", '"20,5 m"').encode(),
    ],
    ids=["plain", "semicolons", "utf-16", "title and capitals", "typed"],
)
def test_as_spreadsheets_save_it(paper, content):
    Path("state.csv").write_bytes(content)
    check(read_state("state.csv", paper))


def test_toml(paper):
    Path("state.toml").write_text(TOML, encoding="utf-8-sig")
    check(read_state("state.toml", paper))


def test_options(paper):
    state = gather_state(paper, None, ["10", "7=20,5;0", "4=40..200"], ["switch:V2=straight"])
    assert (state.occupied, state.locked) == ({"7": (20.5, 0), "4": (40, 40)}, {"V2": "straight"})
    assert state.full == ("10",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("track\n7\n77\n", "line 3: there is no track '77'"),
        ("track,free_plus,free_minus\n7,abc,0\n", "line 2: 'abc' is not a number"),
        ("track,free_plus,free_minus\n7,10,\n", "line 2: free_plus and free_minus go together"),
        ("track,from,to\n7,10,90\n", "line 2: track 7 is 70.0 m long"),
        ("track;from;to\n1;1.200;5\n", "two ways; write 1200 for thousands, or 1.2000"),
        ("track;from;to\n1;1,200;5\n", "two ways"),
        ("track,from,to\n7,10,5,20\n", "more cells than columns"),
        ("track,state\n7,ocupied\n", "did you mean 'occupied'"),
        ("track,free_pluss\n7,1\n", "unknown column 'free_pluss'"),
        ("7,occupied\n", "no header row"),
        ("track\nKoľaj\n", "line 2: the text is not Unicode"),
    ],
)
def test_a_wrong_row_is_named(paper, text, words):
    Path("state.csv").write_bytes(text.encode("cp1250"))
    with pytest.raises(InputError, match=words):
        read_state("state.csv", paper)


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf\r\n"])
def test_an_empty_file_is_an_empty_yard(paper, content):
    for name in ("state.csv", "state.toml"):
        Path(name).write_bytes(content)
        assert read_state(name, paper) == gather_state(paper, None)


@pytest.mark.parametrize(
    "notes",
    [
        ('"big one', "", ""),
        ('"', "", '"'),
        ('"big', "", '"small'),
        ('"big', '"one, two"', '5" pipe'),
        ('"two\nlines"', "", '"'),
    ],
)
@pytest.mark.parametrize("order", ["track,note,state", "note,track,state", "track,state,note"])
def test_a_stray_quotation_mark_swallows_no_rows(paper, notes, order):
    rows = [{"track": track, "note": note, "state": "closed"} for track, note in zip("789", notes)]
    lines = [order, *(",".join(row[column] for column in order.split(",")) for row in rows)]
    Path("state.csv").write_text("\n".join(lines), encoding="utf-8")
    assert read_state("state.csv", paper).closed == ("7", "8", "9")


def test_quotation_marks_around_what_looks_like_rows_are_named(paper):
    Path("state.csv").write_text('track,note\n7,"big\n8,\n9,5"\n', encoding="utf-8")
    with pytest.raises(InputError, match='line 2: a " opens a cell'):
        read_state("state.csv", paper)
