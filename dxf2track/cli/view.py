"""`dxf2track view`."""

import gc
import sys
from typing import Annotated

import typer

from .console import note, say, warn_about, working
from .options import Overrides, Plan, with_overrides


@with_overrides
def view(
    overrides: Overrides,
    plan: Plan,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="Default: any free one.")] = 0,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page.")] = True,
) -> None:
    """See the yard over its drawing in a browser, and route on it by clicking."""
    import webbrowser

    from ..viewer.server import Watched, listen

    gc.enable()
    with working() as progress:
        watched = Watched(plan, overrides.profile, lambda: overrides.settle(plan), progress)
    warn_about(watched.current().yard, plan)
    server = listen(watched, port)
    address = f"http://127.0.0.1:{server.server_port}/"
    say(address)
    sys.stdout.flush()
    note("Press Ctrl+C to stop. The page follows the drawing as it is saved.")
    if browser:
        webbrowser.open(address)
    server.serve_forever()
