import tomllib

import pytest

from dxf2track.profile.editing import Edit, edited
from tests.support.places import FIXTURES

BY_HAND = """\
# Our station
[[join]]   # the old bridge
at = [
  1, 2,
]

# How to read it
[drawing]
units = "m"    # checked

# Names
[[track]]
# asked the yard master
at = [5, 5]
name = "a"  # for now

[[join]]
at = [3, 4]
# the end
"""


def test_a_new_entry_goes_last_and_nothing_else_moves():
    assert edited(BY_HAND, Edit({"join": [{"at": [7, 8]}]})) == BY_HAND + "\n[[join]]\nat = [7, 8]\n"


def test_a_value_changes_in_its_place():
    text = edited(BY_HAND, Edit({"track": [{"at": [5, 5.001], "name": "b"}], "drawing": {"scale": 2}}), near=0.01)
    assert text == BY_HAND.replace('"a"', '"b"').replace("# checked\n", "# checked\nscale = 2\n")


def test_comments_round_a_dropped_entry_stay():
    text = edited(BY_HAND, Edit(drop=(("track", 0), ("join", 1))))
    assert tomllib.loads(text) == {"join": [{"at": [1, 2]}], "drawing": {"units": "m"}}
    assert [line for line in text.splitlines() if line.startswith("#")] == [
        line for line in BY_HAND.splitlines() if line.startswith("#")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# only a comment",
        "join = [{at = [1, 2]}]\ndrawing = {units = 'm'}",
        "drawing.units = 'm'\njoin = [\n  {at = [1, 2]},  # one\n]",
        "[[accept]]\nrule = 'gap'\nwhy = '''\n[drawing]\n# no comment\n'''\n  [ drawing ]\n  units = 'm'",
        "[layers.A]\nrole = 'track'\n[drawing]",
        (FIXTURES / "version-1" / "profile.toml").read_text(encoding="utf-8"),
    ],
)
def test_any_way_of_writing_it_can_be_changed(text):
    old = tomllib.loads(text)
    edit = Edit({"join": [{"at": [7, 8]}], "drawing": {"scale": 2, "units": None}, "layers": {'B "ü"': "ignore"}})
    new = tomllib.loads(edited(text, edit))
    assert new["join"] == [*old.get("join", []), {"at": [7, 8]}]
    assert (new["drawing"]["scale"], "units" in new["drawing"]) == (2, False)
    assert new["layers"] == old.get("layers", {}) | {'B "ü"': "ignore"}
