"""A profile's file as the page changes it: whole or not at all, and never over what was written by hand."""

import os
import stat
import tomllib
from pathlib import Path

from ..errors import InputError
from ..files.reading import MAX_TYPED_BYTES, read_bytes, read_text, read_toml
from ..files.writing import writing
from ..profile.reading import Table


class Outdated(InputError):
    """The change was made to something that has changed since."""


class ProfileFile:
    """`text` is None while there is no such file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._first_bytes = self._bytes = self._on_disk()
        if self._bytes is not None:
            read_toml(path)  # refuses it, with the line, if it is not TOML
        self._first_text = self.text = None if self._bytes is None else read_text(path, may_be_empty=True)
        self.unsaved: str | None = None  # why the file lags behind the text

    def _on_disk(self) -> bytes | None:
        return read_bytes(self.path, MAX_TYPED_BYTES, may_be_empty=True) if self.path.exists() else None

    @property
    def data(self) -> Table:
        return tomllib.loads(self.text or "")

    @property
    def edited_by_hand(self) -> bool:
        return self._on_disk() != self._bytes

    def save(self, text: str | None) -> None:
        """Where the file cannot be written the text is kept all the same, and `unsaved` says why."""
        if self.edited_by_hand:
            raise Outdated(f"{self.path.name} was edited meanwhile, and is left as it is; make the correction again")
        self.text = text
        try:
            self._write(data := self._as_bytes(text))
            self._bytes, self.unsaved = data, None
        except InputError as error:
            self.unsaved = str(error)

    def _as_bytes(self, text: str | None) -> bytes | None:
        if text is None:
            return None
        if text == self._first_text:
            return self._first_bytes
        windows = b"\r" in (self._first_bytes or b"")
        return (text.replace("\n", "\r\n") if windows else text).encode("utf-8")

    def _write(self, data: bytes | None) -> None:
        if data == self._bytes:
            return
        # Only Windows refuses by itself to put a file in place of one that is read-only.
        if self._bytes is not None and not (os.access(self.path, os.W_OK) and self.path.stat().st_mode & stat.S_IWUSR):
            raise InputError(f"{self.path} is read-only")
        if not os.access(self.path.parent, os.W_OK):
            raise InputError(f"the folder {self.path.parent.resolve()} is read-only")
        with writing() as outputs:
            if data is None:
                self.path.unlink()
            else:
                outputs.draft(self.path).write_bytes(data)
