"""Installed outside the checkout, from a built wheel and from a git URL, it converts and routes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.places import DRAWINGS, ROOT


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed(way):
    shutil.copytree(ROOT / "dxf2track", "source/dxf2track", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, "source")
    # The libraries are those of the tests' own environment, so that nothing is downloaded.
    pip, alone = [sys.executable, "-m", "pip", "-q"], ["--no-deps", "--no-build-isolation"]
    if way == "wheel":
        call(*pip, "wheel", *alone, "./source", "-w", "dist")
        [package] = Path("dist").glob("*.whl")
    elif shutil.which("git"):
        for step in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "test"],
        ):
            call("git", *step, cwd="source")
        package = f"git+{Path('source').resolve().as_uri()}"
    else:
        pytest.skip("git is not installed")
    call(*pip, "install", *alone, "--target", "site", package)
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    assert (
        "site"
        in Path(
            call(sys.executable, "-c", "import dxf2track; print(dxf2track.__file__)", env=environment).strip()
        ).parts
    )
    tool = next(Path("site").glob("*/dxf2track*.exe" if os.name == "nt" else "bin/dxf2track"))
    call(tool, "convert", DRAWINGS / "paper-2-1.dxf", "-o", "out", env=environment)
    assert "380.3 m" in call(tool, "route", "out/yard.json", "--from", 5, "--to", 4, "--length", 150, env=environment)
    call(tool, "validate", "out/yard.json", "--report", "report.html", env=environment)
