"""Which tags make which section, record and entity."""

import re
from functools import cached_property
from itertools import count, repeat

import numpy as np

from .columns import Columns
from .table import BrokenTags, Integers, Tags, Value

FOLLOWERS = {"INSERT": "ATTRIB", "POLYLINE": "VERTEX"}  # and a SEQEND closes them
HANDLE = 5
_HEXADECIMAL = re.compile(rb" *[0-9A-Fa-f]+ *")
_WITH_ENTITIES = ("ENTITIES", "BLOCKS")


class Index:
    """Records and entities are known by their numbers, which run in the order of the file."""

    def __init__(self, tags: Tags) -> None:
        self.tags = tags
        self.record_starts = np.append(np.flatnonzero(tags.codes == 0), len(tags.codes))
        kinds = [kind.lstrip() for kind in tags.texts(self.record_starts[:-1])]
        self._kind_numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
        self.kinds, self._kinds = kinds, np.array(list(map(self._kind_numbers.get, kinds)), np.int32)
        self.sections = self._sections()
        records = np.concatenate([np.arange(part.start, part.stop) for part in map(self.section, _WITH_ENTITIES)])
        records = np.sort(records[~self.are(records, "SECTION", "ENDSEC")])
        follows = self.are(records, "SEQEND", *FOLLOWERS.values())
        leaders = records[np.maximum.accumulate(np.where(follows, 0, np.arange(len(records))))]
        heads = np.flatnonzero(~(follows & self.are(leaders, *FOLLOWERS)))
        self.heads = records[heads]  # each entity's own record
        self.stops = self.heads + np.diff(heads, append=len(records))  # the record after its last

    def _sections(self) -> dict[str, range]:
        """Some programs close a section too early, or open it anew for each few entities. That is one section."""
        starts: dict[str, int] = {}
        for record in np.flatnonzero(self.are(np.arange(len(self.kinds)), "SECTION", "EOF")).tolist():
            name = str(dict(self.pairs(record)[:2]).get(2, self.kinds[record])).strip()
            if name in _WITH_ENTITIES and name in list(starts)[:-1]:
                raise BrokenTags(f"it has two sections of {name}, with others between them")
            starts.setdefault(name, record)
        return {
            name: range(start + 1, stop - (self.kinds[stop - 1] == "ENDSEC"))
            for (name, start), stop in zip(starts.items(), [*list(starts.values())[1:], len(self.kinds)])
            if name != "EOF"
        }

    def section(self, name: str) -> range:
        """The records between its SECTION and its ENDSEC."""
        return self.sections.get(name, range(0))

    def are(self, records: Integers, *kinds: str) -> np.ndarray:
        chosen = np.zeros(len(self._kind_numbers), bool)
        chosen[[self._kind_numbers[kind] for kind in kinds if kind in self._kind_numbers]] = True
        return chosen[self._kinds[records]]

    def tags_of(self, record: int, stop: int | None = None) -> range:
        return range(self.record_starts[record], self.record_starts[stop or record + 1])

    def pairs(self, record: int) -> list[tuple[int, Value]]:
        return self.tags.pairs(self.record_starts[record], self.record_starts[record + 1])

    def columns(self, records: Integers) -> Columns:
        return Columns.of(self.tags, self.record_starts[records], self.record_starts[records + 1])

    def variable(self, name: str) -> int | None:
        """The tag that holds the value of a header variable."""
        return self._variables.get(name)

    def setting(self, name: str) -> str:
        """The value of a header variable, as text; empty where there is none."""
        tag = self.variable(name)
        return "" if tag is None else str(self.tags.pairs(tag, tag + 1)[0][1]).strip()

    @cached_property
    def _variables(self) -> dict[str, int]:
        header = self.tags_of(self.sections["HEADER"].start - 1) if "HEADER" in self.sections else range(0)
        names = np.flatnonzero(self.tags.codes[header.start : max(0, header.stop - 1)] == 9) + header.start
        return dict(zip(self.tags.texts(names), (names + 1).tolist()))

    def entities_in(self, section: str) -> range:
        records = self.section(section)
        return range(*np.searchsorted(self.heads, (records.start, records.stop)).tolist())

    @cached_property
    def written_handles(self) -> list[str]:
        """Of each entity; empty where it has none, or that of an entity before it."""
        tags = np.flatnonzero(self.tags.codes == HANDLE)
        records = np.searchsorted(self.record_starts, tags) - 1
        own = np.isin(records, self.heads) & (np.diff(records, prepend=-1) > 0)
        entities = np.searchsorted(self.heads, records[own]).tolist()
        written = [value.decode("latin-1").strip() for value in self.tags.raw_values(tags[own])]
        handles = [""] * len(self.heads)
        for handle, entity in dict(zip(reversed(written), reversed(entities))).items():
            handles[entity] = handle if handle != "0" else ""
        return handles

    @cached_property
    def handles(self) -> list[str]:
        """A handle for every entity. Those that the file lacks are counted from the first entity of the model."""
        handles = self.written_handles.copy()
        if "" in handles:
            taken = set(handles)
            spare = (handle for number in count(1) if (handle := f"{number:X}") not in taken)
            for section in _WITH_ENTITIES:
                for entity in self.entities_in(section):
                    handles[entity] = handles[entity] or next(spare)
        return handles

    def first_free_handle(self) -> int:
        used = self.tags.raw_values(self.tags.with_codes(HANDLE, 105))  # $HANDSEED is one
        return 1 + max(map(int, filter(_HEXADECIMAL.fullmatch, used), repeat(16)), default=0)
