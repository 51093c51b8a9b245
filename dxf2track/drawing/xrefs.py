"""Finds the file of an external reference, within the folders that may be read."""

from collections.abc import Iterator, Sequence
from pathlib import Path, PureWindowsPath


def find_xref(written: str, beside: Path, allowed: Sequence[Path]) -> Path | None:
    """`written` is the path in the drawing, which is often that of another computer."""
    path = PureWindowsPath(written)
    if not path.name or "\0" in written:
        return None
    roots = [folder.resolve() for folder in allowed]
    # An absolute path is never followed: it may name a network share, and even looking there has effects.
    tails = [path.parts[start:] for start in range(1 if path.anchor else 0, len(path.parts))]
    for folder in (beside, *roots):
        for parts in tails:
            for found in _spellings(folder, parts):
                if any(found.resolve().is_relative_to(root) for root in roots):
                    return found.resolve()
    return None


def _spellings(folder: Path, parts: Sequence[str]) -> Iterator[Path]:
    """In any letter case, as on Windows. A DXF saved from the named DWG is taken first."""
    for part in parts[:-1]:
        folder = folder.parent if part == ".." else next(_named(folder, part), folder / part)
    for name in (f"{PureWindowsPath(parts[-1]).stem}.dxf", parts[-1], f"{parts[-1]}.dwg"):
        yield from filter(Path.is_file, _named(folder, name))


def _named(folder: Path, name: str) -> Iterator[Path]:
    try:
        return iter(sorted(entry for entry in folder.iterdir() if entry.name.casefold() == name.casefold()))
    except OSError:
        return iter(())
