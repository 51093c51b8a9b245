"""Reads a profile, and a list of track lengths."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError, blaming
from ..files.reading import read_rows, read_toml
from ..files.records import from_plain
from .settings import VERSION, LengthOverride, Profile


def read_profile(path: Path) -> Profile:
    data = read_toml(path)
    version = data.get("version", VERSION)
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"{path} is a profile of version {version}, from a newer dxf2track; please upgrade")
    profile = from_plain(Profile, data, str(path))
    folders = tuple(str(path.parent / folder) for folder in profile.drawing.xref_folder)
    return replace(profile, drawing=replace(profile.drawing, xref_folder=folders))


def read_lengths(path: Path, legacy: str | None = None) -> tuple[LengthOverride, ...]:
    lengths: dict[str, float] = {}
    for row in read_rows(path, {"track": ("name", "id", "edge"), "length": ("metres", "meters")}, ["track"], legacy):
        with blaming(row.where):
            track, metres = row.cells.get("track"), row.metres("length")
            if not track or not metres:
                raise InputError("a row needs a track and a length above zero")
            if lengths.setdefault(track, metres) != metres:
                raise InputError(f"track {track} has another length in an earlier row")
    return tuple(LengthOverride(metres, track) for track, metres in lengths.items())
