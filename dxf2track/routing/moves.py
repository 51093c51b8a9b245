"""A list of moves from a CSV file."""

from pathlib import Path
from typing import Any

from ..errors import InputError, blaming
from ..files.reading import keyword, read_rows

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


def read_moves(path: Path, legacy: str | None = None) -> list[tuple[str, str | None, dict[str, Any]]]:
    """For each row: where it is in the file, its own id, and its arguments for `Router.route`."""
    moves = []
    for row in read_rows(path, _COLUMNS, ("origin",), legacy):
        with blaming(row.where):
            options: dict[str, Any] = dict(row.cells)
            if not {"origin", "destination"} <= options.keys():
                raise InputError("a move needs an origin and a destination")
            if "length" in options:
                options["length"] = row.metres("length")
            if "arrive" in options:
                options["arrive"] = keyword(options["arrive"])
            for key in options.keys() & {"via", "avoid"}:
                options[key] = [word.strip() for word in options[key].split("|")]
            moves.append((row.where, options.pop("id", None), options))
    return moves
