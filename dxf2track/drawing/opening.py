"""A file's bytes become an ezdxf document, however they were saved."""

import io
import logging
import re
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from ..errors import InputError
from ..files.reading import marked_encoding, read_bytes
from ..findings import Report
from ..profile import Profile
from .dwg import read_dwg

HEADER_BYTES = 20_000  # the version and the code page are among the first header variables
FIRST_UNICODE_VERSION = b"AC1021"  # R2007

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a ZIP archive",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a PNG picture",
    b"\xff\xd8\xff": "a JPEG picture",
    b"\xd0\xcf\x11\xe0": "a DGN or Office file",
    b"SQLite format": "an SQLite database",
    b"<": "XML or HTML",
    b"{": "JSON",
}
_REAL_CODES = {*range(10, 60), *range(110, 150), *range(210, 240), *range(460, 470), *range(1010, 1060)}
_ENTITIES = re.compile(rb"SECTION\s+2\s+ENTITIES\s")
_SECTION_END = re.compile(rb"\nENDSEC(\s|$)")

# What matters of ezdxf's complaints is raised or reported here; the library must not print.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_document(path: Path, profile: Profile, report: Report) -> Document:
    advice = "; raise file_megabytes under [limits] in a profile"
    data = read_bytes(path, profile.limits.file_megabytes * 1e6, advice)
    if re.match(rb"AC(10\d\d|[12]\.\d)", data):
        return read_dwg(path, data[:6].decode("ascii", "replace"), report)
    for magic, kind in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(f"{path} is {kind}, not a DXF drawing; save the plan as DXF from a CAD program")
    if data.startswith(b"AutoCAD Binary DXF"):
        return _open_binary(path, data, profile.drawing.encoding)
    encoding = profile.drawing.encoding
    if marked := marked_encoding(data):
        data, encoding = data.decode(marked, errors="replace").encode("utf-8"), "utf-8"
    if b"\n" not in data[:HEADER_BYTES]:
        data = data.replace(b"\r", b"\n")
    data = data.lstrip()
    if re.search(rb"SECTION[ \t]", data[:HEADER_BYTES]):  # padded lines would make every entity one of an unknown type
        data = b"\n".join(line.rstrip() for line in data.split(b"\n"))
    _check_whole(path, data)
    return _open_text(path, data, encoding or _encoding(data, report), report)


def _check_whole(path: Path, data: bytes) -> None:
    if not re.match(rb"(0|999)\s", data):
        raise InputError(f"{path} is not a DXF drawing; save the plan as DXF from a CAD program")
    entities = _ENTITIES.search(data)
    # ezdxf would recover a file that stops among its entities as an empty drawing, without a word.
    if not (_SECTION_END.search(data, entities.end() - 1) if entities else b"EOF" in data[-HEADER_BYTES:]):
        raise InputError(f"{path} is cut off before the end of its entities; copy or save it again")


def _encoding(data: bytes, report: Report) -> str:
    if data.isascii():
        return "utf-8"
    version = re.search(rb"\$ACADVER\s+1\s+(\w+)", data[:HEADER_BYTES])
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data[:HEADER_BYTES])
    declared = toencoding(page[1].decode("ascii")) if page else "cp1252"
    if page and (dos := re.fullmatch(rb"(?i)dos(437|850|852|855|857|860|861|863|865|866|869)", page[1])):
        declared = f"cp{dos[1].decode('ascii')}"
    try:
        # Many programs write UTF-8 under any header, and other text is hardly ever valid UTF-8 by chance.
        data.decode("utf-8")
    except UnicodeDecodeError:
        if version and version[1] >= FIRST_UNICODE_VERSION:
            report.add("encoding", f"the text should be UTF-8 and is not; it was read as {declared}")
        return declared
    return "utf-8"


def _open_text(path: Path, data: bytes, encoding: str, report: Report) -> Document:
    def parse(content: bytes) -> Document:
        return Document.read(io.TextIOWrapper(io.BytesIO(content), encoding=encoding, errors="replace"))

    # On damaged files ezdxf raises nearly every built-in exception, so all are caught.
    try:
        return parse(data)
    except Exception:
        data = _mended(data)
    try:
        return parse(data)
    except Exception as error:
        cause = str(error).strip() or type(error).__name__
    try:
        document, _ = recover.read(io.BytesIO(data), errors="replace")
        document.modelspace()
    except Exception:
        raise InputError(f"{path} is damaged and cannot be read: {cause[:200]}") from None
    report.add("damaged-file", f"{path.name} is damaged, and parts of it may be missing: {cause[:200]}")
    return document


def _mended(data: bytes) -> bytes:
    """With decimal points for decimal commas, and with the closing marks that some programs leave out."""
    lines = re.split(rb"\r*\n", data.rstrip(b"\x1a\0 \t\r\n"))
    for number in range(0, len(lines) - 1, 2):
        if b"," in lines[number + 1] and lines[number].strip().isdigit() and int(lines[number]) in _REAL_CODES:
            lines[number + 1] = lines[number + 1].replace(b",", b".")
    if lines[-1] == b"ENDSEC":
        lines += [b"0", b"EOF"]
    return b"\n".join(lines) + b"\n"


def _open_binary(path: Path, data: bytes, encoding: str | None) -> Document:
    try:
        tags = binary_tags_loader(data, errors="surrogateescape")
        if encoding:
            page = re.search(rb"\$DWGCODEPAGE\0\x03\0?(\w+)", data[:HEADER_BYTES])
            unicode = re.search(rb"AC10(2[1-9]|[3-9]\d)", data[:HEADER_BYTES])
            used = "utf-8" if unicode else toencoding(page[1].decode("ascii")) if page else "cp1252"
            tags = (
                type(tag)(tag.code, tag.value.encode(used, "surrogateescape").decode(encoding, "replace"))
                if isinstance(tag.value, str)
                else tag
                for tag in tags
            )
        return Document.load(tags)
    except Exception as error:
        raise InputError(f"{path} is a binary DXF that is damaged or cut off: {str(error)[:200]}") from None
