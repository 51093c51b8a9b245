"""Saves a document so that the same drawing is always the same file."""

from pathlib import Path

import ezdxf
from ezdxf.document import Drawing as Document


def save(document: Document, path: Path, binary: bool = False) -> None:
    """Without the dates, random ids and chance order that ezdxf would put in."""
    for kind in sorted(document.entitydb.dxf_types_in_use()):
        document.classes.add_class(kind)
    before, ezdxf.options.write_fixed_meta_data_for_testing = ezdxf.options.write_fixed_meta_data_for_testing, True
    try:
        document.ezdxf_metadata()["CREATED_BY_EZDXF"] = "dxf2track"
        document.saveas(path, fmt="bin" if binary else "asc")
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
