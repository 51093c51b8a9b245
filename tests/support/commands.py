"""Runs the command line: in this process for speed, or as a process of its own where that is the point."""

import contextlib
import gc
import io
import os
import subprocess
import sys
from types import SimpleNamespace
from unittest import mock

from dxf2track.cli import main

from .places import ROOT


def run(*arguments):
    out, err, status = io.StringIO(), io.StringIO(), 0
    with mock.patch.object(sys, "argv", ["dxf2track", *map(str, arguments)]), mock.patch.object(gc, "freeze"):
        try:
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                main()
        except SystemExit as exit:
            status = exit.code or 0
        finally:
            gc.enable()
    return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())


def spawn(*arguments, python=(), env=None, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | (env or {})
    command = [sys.executable, *python, "-m", "dxf2track", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, env=environment, check=False, **options)
    return SimpleNamespace(status=done.returncode, out=done.stdout.decode("latin-1"), err=done.stderr.decode("latin-1"))
