"""The tags of one file: where each lies, what it says, and how the file would write another."""

import math
import re
import struct
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import msgspec
import numpy as np
from ezdxf.lldxf import types
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Value = str | float

TEXT_CODES = (1, 3, 302, 304, 1000)  # free text, in which spaces count
NUMBER_WIDTH = 32  # characters: a double needs 24
# How a binary file stores the number of each group code.
PACKING = {
    code: form
    for codes, form in (
        (types.BYTES, "<B"),
        (types.INT16, "<h"),
        (types.INT32, "<i"),
        (types.INT64, "<q"),
        (types.DOUBLE, "<d"),
    )
    for code in codes
}

_decode_numbers = msgspec.json.Decoder(list[float]).decode


class BrokenTags(Exception):
    """The bytes are no row of tags. The message says where."""


@dataclass
class Tags:
    data: bytes
    codes: Integers
    starts: Integers  # of each tag in `data`, and then the end of the last
    value_starts: Integers
    value_ends: Integers
    newline: bytes = b"\n"
    code_bytes: int = 0  # of a group code in a binary file; 0 in a text file
    encoding: str = "utf-8"  # of the values
    saved_as: str | None = None  # the file's Unicode form, where that is marked; `data` is then its UTF-8
    tail: bytes = b""  # what was left over after the last whole letter of that form
    broken_lines: list[int] = field(default_factory=list)  # numbers of the lines that continue a value

    def with_codes(self, *codes: int) -> Integers:
        """The numbers of those tags. `np.isin` would take eight bytes for each tag of the file."""
        return np.flatnonzero(reduce(np.logical_or, (self.codes == code for code in codes)))

    def raw(self, tag: int) -> bytes:
        return self.data[self.starts[tag] : self.starts[tag + 1]]

    def raw_values(self, tags: Integers | slice) -> list[bytes]:
        data = self.data
        return [data[a:b] for a, b in zip(self.value_starts[tags].tolist(), self.value_ends[tags].tolist())]

    def texts(self, tags: Integers) -> list[str]:
        values = self.raw_values(tags)
        spelled = {value: self._text(value).rstrip() for value in set(values)}
        return list(map(spelled.__getitem__, values))

    def numbers(self, tags: Integers) -> Floats:
        """The values of tags with one and the same group code; NaN for what is no number."""
        if not len(tags):
            return np.empty(0)
        starts, sizes = self.value_starts[tags], self.value_ends[tags] - self.value_starts[tags]
        width = int(sizes.max())
        if self.code_bytes:
            return self._rows(starts, width).view(PACKING[int(self.codes[tags[0]])]).ravel().astype(float)
        if width <= NUMBER_WIDTH and starts[-1] + width < len(self.data):
            # Padded to one width and set between commas, they are JSON, which is parsed five times as fast.
            rows = self._rows(starts, width + 1)
            rows[np.arange(width + 1) >= sizes[:, None]] = ord(" ")
            rows[:-1, -1] = ord(",")
            try:
                if len(numbers := _decode_numbers(b"[%b]" % rows.tobytes())) == len(tags):
                    return np.array(numbers)
            except msgspec.DecodeError:
                pass
        return np.array([_number(value) for value in self.raw_values(tags)])

    def pairs(self, start: int, stop: int) -> list[tuple[int, Value]]:
        """The codes and values of a run of tags. The numbers of a text file stay text."""
        read = self._binary_value if self.code_bytes else self._text_value
        codes = self.codes[start:stop].tolist()
        return list(zip(codes, map(read, codes, self.raw_values(slice(start, stop)))))

    def encode(self, code: int, value: str | float) -> bytes:
        """A new tag, as this file writes them."""
        if not self.code_bytes:
            return b"%3d%b%b%b" % (code, self.newline, str(value).encode(self.encoding), self.newline)
        packed = value.encode(self.encoding) + b"\0" if isinstance(value, str) else struct.pack(PACKING[code], value)
        if self.code_bytes == 1 and code >= 255:
            return b"\xff" + code.to_bytes(2, "little") + packed
        return code.to_bytes(self.code_bytes, "little") + packed

    def _rows(self, starts: Integers, width: int) -> NDArray[np.uint8]:
        return np.lib.stride_tricks.sliding_window_view(np.frombuffer(self.data, np.uint8), width)[starts]

    def _text(self, value: bytes) -> str:
        text = value.decode(self.encoding, "replace")
        return re.sub(r"[\r\n]+", " ", text) if self.broken_lines else text

    def _text_value(self, code: int, value: bytes) -> Value:
        if code in types.DOUBLE:
            return value.decode("latin-1").replace(",", ".")
        return self._text(value) if code in TEXT_CODES else self._text(value).rstrip()

    def _binary_value(self, code: int, value: bytes) -> Value:
        if code in types.BINARY_DATA:
            return value.hex()
        return struct.unpack(PACKING[code], value)[0] if code in PACKING else self._text_value(code, value)


def _number(value: bytes) -> float:
    try:
        return float(value.replace(b",", b"."))
    except ValueError:
        return math.nan
