"""Saves a new document so that the same drawing is always the same file."""

import io
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing as Document


def save(document: Document, path: Path) -> None:
    path.write_bytes(content_of(document))


def content_of(document: Document) -> bytes:
    """Without the dates, random ids and chance order that ezdxf would put in."""
    for kind in sorted(document.entitydb.dxf_types_in_use()):
        document.classes.add_class(kind)
    before, ezdxf.options.write_fixed_meta_data_for_testing = ezdxf.options.write_fixed_meta_data_for_testing, True
    try:
        document.ezdxf_metadata()["CREATED_BY_EZDXF"] = "dxf2track"
        document.write(text := io.StringIO())
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
    return document.encode(text.getvalue())
