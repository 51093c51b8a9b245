"""A list of moves from a CSV file, and their answers."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError, NoRoute, blaming
from ..files.reading import read_rows
from ..files.writing import cell, printable
from ..yard.model import END_WORDS
from .router import Router

_COLUMNS = {
    "origin": ("from",),
    "destination": ("to",),
    "length": ("train_length",),
    "leave": (),
    "enter": (),
    "via": (),
    "avoid": (),
    "movement": ("class",),
    "arrive": (),
    "id": ("move", "train"),
}
Move = tuple[str, str | None, dict[str, Any]]


def read_moves(path: Path, legacy: str | None = None) -> list[Move]:
    """For each row: where it is in the file, its own id, and its arguments for `Router.route`."""
    moves = []
    for row in read_rows(path, _COLUMNS, ("origin",), legacy):
        with blaming(row.where):
            options: dict[str, Any] = dict(row.cells)
            if not {"origin", "destination"} <= options.keys():
                raise InputError("a move needs an origin and a destination")
            if "length" in options:
                options["length"] = row.metres("length")
            for key in options.keys() & {"via", "avoid"}:
                options[key] = [word.strip() for word in options[key].split("|")]
            moves.append((row.where, options.pop("id", None), options))
    return moves


def refusal(no: NoRoute) -> dict[str, Any]:
    """What stands for a route in JSON where there is none."""
    return {"distance": None, "steps": [], "reversals": [], "reason": no.reason}


def answer(router: Router, move: Move, shared: dict[str, Any]) -> dict[str, Any]:
    """A row's own values go before the `shared` ones, and its tracks to pass or avoid are added to them."""
    where, key, own = move
    options: dict[str, Any] = shared | own
    options |= {name: [*(shared.get(name) or ()), *own.get(name, ())] for name in ("via", "avoid")}
    try:
        with blaming(where):
            return {"id": key} | router.route(**options).to_dict()
    except NoRoute as no:
        return {"id": key} | {name: options[name] for name in ("origin", "destination", "length")} | refusal(no)


def in_a_list(name: str) -> str:
    """An id for a list with spaces between."""
    return json.dumps(name, ensure_ascii=False) if len(name.split()) > 1 or '"' in name else name


def answer_rows(answers: list[dict[str, Any]]) -> Iterator[list[Any]]:
    """The answers as the rows of a CSV file, under their header."""
    yield ["id", "origin", "leave", "destination", "enter", "length", "distance", "reversals", "edges", "remarks"]
    for a in answers:
        leave, enter = (END_WORDS[a[key]] if key in a else None for key in ("leave", "enter"))
        edges = " ".join(in_a_list(step["edge"]) for step in a["steps"] if step["edge"])
        turns, remarks = len(a["reversals"]) if a["steps"] else None, a.get("reason") or "; ".join(a["warnings"])
        row = [a["id"], a["origin"], leave, a["destination"], enter, a["length"], a["distance"], turns, edges, remarks]
        yield [cell(printable(value)) if isinstance(value, str) else value for value in row]
