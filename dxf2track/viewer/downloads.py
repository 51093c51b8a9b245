"""The exports as downloads. They are written to a temporary folder, never beside the drawing."""

import io
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..export import FORMATS, export
from ..yard import Yard

MODELS = ("yard.json", "graph.json", "digraph.json", "graph.graphml", "digraph.graphml")


class Download(NamedTuple):
    name: str
    data: bytes
    notes: tuple[str, ...] = ()


def exported(yard: Yard, what: str, length: float, plan: Path) -> Download:
    """`what` is `models`, the name of one of their files, or a word for `--to`. Several files come as a ZIP."""
    if what not in ("models", *MODELS, *FORMATS):
        raise InputError(f"there is no download {what!r}")
    with tempfile.TemporaryDirectory() as folder:
        job = export(yard, Path(folder), [what] if what in FORMATS else [], length, plan)
        if what in FORMATS:
            paths = [path for path in job.outputs.paths if path.name not in MODELS]
        else:
            paths = [path for path in job.outputs.paths if what in ("models", path.name)]
        if len(paths) == 1:
            return Download(f"{plan.stem}-{paths[0].name}", paths[0].read_bytes(), tuple(job.notes))
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for path in paths:
                archive.write(path, path.name)
    return Download(f"{plan.stem}-{what}.zip", packed.getvalue(), tuple(job.notes))
