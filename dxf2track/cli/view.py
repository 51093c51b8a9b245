"""`dxf2track view`."""

import gc
import sys
from typing import Annotated

import typer

from .console import note, say, warn_about, working
from .options import Overrides, Plan, tell_of_corrections, with_overrides


@with_overrides
def view(
    overrides: Overrides,
    plan: Plan,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="Default: any free one.")] = 0,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page.")] = True,
) -> None:
    """See the yard over its drawing in a browser; correct it, route on it and export it by clicking."""
    import webbrowser

    from ..viewer.desk import Desk
    from ..viewer.server import listen

    tell_of_corrections(plan)
    with working() as progress:
        desk = Desk(plan, overrides.profile, lambda own: overrides.profile_for(plan, own), progress)
        desk.original()  # now, while progress is shown, and not behind an empty page
    gc.freeze()  # else the collector would look through the whole drawing during each correction
    gc.enable()
    outcome = desk.current().outcome
    if outcome.yard:
        warn_about(outcome.yard, plan)
    else:
        note(f"warning: {outcome.refusal}", "  help: click a track in the page")
    server = listen(desk, port)
    address = f"http://127.0.0.1:{server.server_port}/"
    say(address)
    sys.stdout.flush()
    note("Press Ctrl+C to stop. The page follows the drawing as it is saved.")
    if browser:
        webbrowser.open(address)
    server.serve_forever()
