"""Serves one yard on loopback, and answers the page's routes with the Python router."""

import json
import logging
import socket
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from flask import Flask, Response, abort, request
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import InputError, NoRoute
from ..export.trace import trace
from ..files.records import from_plain
from ..loading import load_drawn
from ..profile import Profile
from ..progress import Progress, silent
from ..routing.directions import directions, headline
from ..routing.network import Network
from ..routing.router import Router
from ..routing.signals import courses_from, described
from ..routing.state import gather_state
from ..yard import Yard
from ..yard.lookup import Lookup
from .page import flat, origin_of, page, page_data

MAX_REQUEST = 1_000_000  # bytes: every track of a region marked as occupied is a tenth of it


@dataclass(frozen=True)
class _Move:
    origin: str
    destination: str
    length: float = 0
    model: Literal["graph", "digraph"] = "graph"
    leave: str | None = None
    enter: str | None = None
    occupied: tuple[str, ...] = ()  # each as `--occupied` takes it
    via: tuple[str, ...] = ()
    overhang: bool = False
    clearance: bool = False


@dataclass
class _Loaded:
    yard: Yard
    data: str
    version: int
    routers: dict[str, Router] = field(default_factory=dict)

    @cached_property
    def network(self) -> Network:
        return Network(self.yard, "graph")


class Watched:
    """The yard of a file, read again when the file or its profile has been saved."""

    def __init__(
        self,
        plan: Path,
        profile_file: Path | None,
        settle: Callable[[], Profile],
        progress: Progress = silent,
    ) -> None:
        self._plan, self._files, self._settle = plan, [plan, *filter(None, [profile_file])], settle
        self._lock = threading.Lock()
        self._stamp = self._stamps()
        self._loaded = self._load(1, progress)
        self.problem: str | None = None

    def _stamps(self) -> list[tuple[int, int]]:
        try:
            return [(stat.st_mtime_ns, stat.st_size) for stat in (path.stat() for path in self._files)]
        except OSError:  # a CAD program saves by renaming, so for a moment there is no file
            return []

    def _load(self, version: int, progress: Progress = silent) -> _Loaded:
        yard, drawing = load_drawn(self._plan, self._settle(), progress)
        data = page_data(yard, yard.findings, drawing) | {"version": version}
        return _Loaded(yard, json.dumps(data, separators=(",", ":")), version)

    def current(self) -> _Loaded:
        with self._lock:
            if (stamp := self._stamps()) != self._stamp:
                self._stamp = stamp
                try:
                    self._loaded, self.problem = self._load(self._loaded.version + 1), None
                except InputError as error:  # perhaps half written: the last good yard stays
                    self.problem = str(error)
            return self._loaded


def make_app(watched: Watched) -> Flask:
    app = Flask(__name__, static_folder=None)
    # A page elsewhere could point a name of its own at this port, to read the yard; the Host header shows it.
    app.config.update(TRUSTED_HOSTS=["127.0.0.1", "localhost"], MAX_CONTENT_LENGTH=MAX_REQUEST)
    html = page()

    @app.after_request
    def keep_private(response: Response) -> Response:
        response.headers.update(
            {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY"}
        )
        return response

    @app.get("/")
    def index() -> str:
        return html

    @app.get("/yard")
    def yard() -> Response:
        return Response(watched.current().data, mimetype="application/json")

    @app.get("/version")
    def version() -> dict[str, Any]:
        return {"version": watched.current().version, "problem": watched.problem}

    @app.post("/route")
    def route() -> tuple[dict[str, Any], int]:
        if not request.is_json:
            abort(415)
        try:
            return _answer(watched.current(), from_plain(_Move, request.get_json(), "the move")), 200
        except InputError as error:
            return {"distance": None, "reason": str(error)}, 400
        except NoRoute as no:
            return {"distance": None, "reason": no.reason}, 200

    @app.get("/signal-routes")
    def signal_routes() -> tuple[dict[str, Any], int]:
        try:
            return {"routes": _routes_from(watched.current(), request.args.get("signal", ""))}, 200
        except InputError as error:
            return {"routes": [], "reason": str(error)}, 400

    return app


def _routes_from(loaded: _Loaded, word: str) -> list[dict[str, Any]]:
    """A signal's routes, each with the stretches of edge that it runs over, in metres from their + ends."""
    network, routes = loaded.network, []
    for course in courses_from(network, [Lookup(loaded.yard).signal(word)]):
        route = described(network, course, "")
        stretches = [[network.edge(run).id, start, stop] for run, start, stop in course.stretches(network)]
        routes.append({"end": route.end, "length": route.length, "switches": route.switches, "stretches": stretches})
    return routes


def _answer(loaded: _Loaded, move: _Move) -> dict[str, Any]:
    if move.model not in loaded.routers:
        loaded.routers[move.model] = Router(loaded.yard, move.model)
    found = loaded.routers[move.model].route(
        move.origin,
        move.destination,
        move.length,
        move.leave,
        move.enter,
        state=gather_state(loaded.yard, None, move.occupied),
        via=move.via,
        overhang=move.overhang,
        clearance=move.clearance,
    )
    origin, legs = origin_of(loaded.yard), trace(found)
    legs[0] = [(point, mark + found.beyond_plan) for point, mark in legs[0]]  # marks count from the train's tail
    return {
        "distance": found.distance,
        "length": found.length,
        "headline": headline(found),
        "directions": directions(found, loaded.yard),
        "warnings": found.warnings,
        "legs": [{"points": flat((p for p, _ in leg), origin), "marks": [round(m, 3) for _, m in leg]} for leg in legs],
    }


def listen(watched: Watched, port: int) -> BaseWSGIServer:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:  # werkzeug would print and exit on a port that is taken
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}; choose another with --port") from None
    return make_server("127.0.0.1", port, make_app(watched), threaded=True)
