"""A headless Chromium, and `dxf2track view` running beside it on loopback."""

import contextlib
import os
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

from .places import ROOT

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET) as browser:
        yield browser


@contextlib.contextmanager
def viewing(plan, *options):
    """Yields the page's address."""
    command = [sys.executable, "-m", "dxf2track", "view", str(plan), "--no-browser", *options]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=environment
    ) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def show(page, address):
    page.goto(address)
    page.wait_for_selector("body[data-painted]")


def click(page, x, y):
    """Clicks at a place in the yard, in metres."""
    u, v = page.evaluate("([x, y]) => toScreen(x - state.yard.origin[0], y - state.yard.origin[1])", [x, y])
    page.click("#plan", position={"x": u, "y": v})
