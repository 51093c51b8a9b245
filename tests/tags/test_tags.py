import io
import math

import numpy as np
import pytest
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from hypothesis import given
from hypothesis import strategies as st

from dxf2track.tags import Copy, Index, split
from tests.support.places import DRAWINGS
from tests.support.plans import MAIN, Plan


def test_text_tags_are_those_that_ezdxf_finds():
    data = (DRAWINGS / "station.dxf").read_bytes()
    tags = split(data)
    assert tags.pairs(0, len(tags.codes)) == list(map(tuple, ascii_tags_loader(io.StringIO(data.decode()))))


@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_binary_tags_too_and_they_are_written_back_the_same(version):
    plan = Plan(version=version)
    plan.line(MAIN).set_xdata("ACAD", [(1000, "text"), (1071, 70000), (1040, 0.5)])
    data = plan.save(fmt="bin").read_bytes()
    tags = split(data)
    pairs = tags.pairs(0, len(tags.codes))
    assert pairs == list(map(tuple, binary_tags_loader(data)))
    assert data.endswith(b"".join(tags.encode(*pair) for pair in pairs))


@given(st.lists(st.floats(allow_nan=False), min_size=1), st.sampled_from(["{!r}", "{:.17e}", " {:+.17g} ", "{:.40g}"]))
def test_numbers_are_exact_in_any_spelling(numbers, spelling):
    text = "".join(f"10\n{spelling.format(number)}\n" for number in numbers) + "0\nENDSEC\n0\nEOF" + " " * 40
    assert split(text.encode()).numbers(np.arange(len(numbers))).tolist() == numbers


def test_odd_numbers():
    tags = split(b"10\n1,5\n10\n.5\n10\n5.\n10\n\n10\ntrue\n10\n007\n0\nENDSEC\n0\nEOF\n")
    assert tags.numbers(np.arange(6)) == pytest.approx([1.5, 0.5, 5, math.nan, math.nan, 7], nan_ok=True)


@pytest.mark.parametrize("form", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251"])
def test_a_copy_without_changes_is_the_same_bytes(form):
    data = (
        "\r\n0\r\nSECTION\r\n2\r\nENTITIES\r\n0\r\nTEXT\r\n1\r\nПуть\r\n0\r\nENDSEC\r\n0\r\nEOF".encode(form) + b"\x1a"
    )
    assert Copy(Index(split(data))).content() == data


def test_every_entity_gets_a_handle_of_its_own():
    lines = "".join(f"0\nLINE\n{handle}" for handle in ("5\n2\n", "", "5\n2\n", "5\n\n"))
    assert Index(split(f"0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n".encode())).handles == ["2", "1", "3", "4"]
