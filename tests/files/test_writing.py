"""Outputs are whole or absent, whatever goes wrong."""

import errno
from pathlib import Path

import pytest

from tests.support.commands import run
from tests.support.places import DRAWINGS
from tests.support.plans import LOOP, MAIN, Plan


def contents():
    return {path: path.read_bytes() for path in Path("out").iterdir()}


def failing(method, error, name):
    real = getattr(Path, method)

    def replacement(path, *arguments, **options):
        if name in path.name and not path.name.endswith(".old"):
            raise error
        return real(path, *arguments, **options)

    return replacement


@pytest.mark.parametrize(
    ("method", "error", "status", "words"),
    [
        ("write_text", OSError(errno.ENOSPC, "No space"), 2, "the disk is full"),
        ("write_text", KeyboardInterrupt(), 130, ""),
        ("replace", PermissionError(errno.EACCES, "in use"), 2, "open in another program"),
        ("replace", KeyboardInterrupt(), 130, ""),
    ],
)
def test_earlier_outputs_stay_whole(monkeypatch, method, error, status, words):
    run("convert", DRAWINGS / "paper-2-1.dxf", "-o", "out", "--to", "csv")
    before = contents()
    monkeypatch.setattr(Path, method, failing(method, error, "arcs.csv"))
    done = run("convert", DRAWINGS / "station.dxf", "-o", "out", "--to", "csv")
    assert done.status == status and words in done.err
    assert contents() == before


def test_an_interrupted_table_leaves_the_old_one(monkeypatch):
    run("table", DRAWINGS / "paper-2-1.dxf", "-o", "out/routes.sqlite")
    before = contents()

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("dxf2track.routing.table.sweep", interrupt)
    assert run("table", DRAWINGS / "station.dxf", "-o", "out/routes.sqlite").status == 130
    assert contents() == before


@pytest.mark.parametrize(
    "command",
    [
        "convert yard.dxf -o . --to dxf",
        "validate yard.dxf --fix yard.dxf",
        "validate yard.dxf --markup ./yard.dxf",
        "validate yard.dxf --report yard.dxf",
        "route yard.dxf --from t1 --to t2 --plot yard.dxf",
    ],
)
def test_the_drawing_is_never_written_over(command):
    before = Plan(MAIN, LOOP).save("yard.dxf").read_bytes()
    done = run(*command.split())
    assert done.status == 2 and "will not be written over" in done.err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]
