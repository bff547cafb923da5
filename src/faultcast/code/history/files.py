"""The history of each file. That of a checkpoint stays packed until it is needed."""

import hashlib
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import NamedTuple

from faultcast.code import cache
from faultcast.code.bundles import integers
from faultcast.code.history.lines import Line
from faultcast.code.history.records import Activity


@dataclass(eq=False)
class FileHistory:
    """born: the change that created it. edits: each change's number, lines added and removed.

    kind: why its content is left out, if it is. test_edits: the changes that edited it as a test.
    """

    born: int
    blob: str = ""
    lines: list[Line] = field(default_factory=list)
    edits: list[tuple[int, int, int]] = field(default_factory=list)
    activity: Activity = field(default_factory=Activity)
    kind: str = ""
    test_edits: list[int] = field(default_factory=list)


class PackedHistory(NamedTuple):
    """What is summed over all files is in arrays of integers, and the `rest` is compressed.

    origins: each change that wrote some of the present lines, and how many.
    digest: stands for the history of the lines.
    """

    blob: bytes
    born: bytes
    edits: bytes
    origins: bytes
    test_edits: bytes
    rest: bytes
    digest: bytes

    @classmethod
    def of(cls, file: FileHistory) -> "PackedHistory":
        # Many lines share one history, so each is stored once, and the lines as runs.
        numbers: dict[Line, int] = {}
        runs, origins = [], Counter[int]()
        for line, run in groupby(file.lines):
            runs.append((numbers.setdefault(line, len(numbers)), length := len(list(run))))
            origins[line[1]] += length
        distinct = [(writer, origin, *sorted(touched)) for writer, origin, touched in numbers]
        rest = cache.packed([distinct, runs, file.activity, file.kind])
        return cls(
            file.blob.encode(),
            integers([file.born]),
            integers(chain.from_iterable(file.edits)),
            integers(chain.from_iterable(sorted(origins.items()))),
            integers(file.test_edits),
            rest,
            hashlib.blake2b(rest, digest_size=12).hexdigest().encode(),
        )

    @property
    def last_edit(self) -> int:
        return array("i", self.edits)[-3]

    def unpacked(self) -> FileHistory:
        distinct, runs, activity, kind = cache.unpacked(self.rest)
        known = [(line[0], line[1], frozenset(line[2:])) for line in distinct]
        lines: list[Line] = []
        for number, length in runs:
            lines += [known[number]] * length
        edits = iter(array("i", self.edits))
        return FileHistory(
            *(array("i", self.born)[0], self.blob.decode(), lines),
            edits=list(zip(edits, edits, edits, strict=True)),
            activity=Activity(*activity),
            kind=kind,
            test_edits=array("i", self.test_edits).tolist(),
        )


# A file that git does not know, as in a submodule, is as new as the last change.
_UNKNOWN = PackedHistory.of(FileHistory(-1))


class FileHistories(Mapping[str, FileHistory]):
    """The files by path. To edit one, `take` it out and `put` it back."""

    def __init__(self, packed: Mapping[str, PackedHistory] | None = None) -> None:
        # Each path is in `_packed`, with `None` if the file has been edited since it was packed.
        self._packed: dict[str, PackedHistory | None] = dict(packed or {})
        self._unpacked: dict[str, FileHistory] = {}

    def __getitem__(self, path: str) -> FileHistory:
        if path not in self._unpacked:
            packed = self._packed[path]
            assert packed, "an edited file is unpacked"
            self._unpacked[path] = packed.unpacked()
        return self._unpacked[path]

    def __contains__(self, path: object) -> bool:
        return path in self._packed

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed)

    def __len__(self) -> int:
        return len(self._packed)

    def take(self, path: str) -> FileHistory | None:
        packed, file = self._packed.pop(path, None), self._unpacked.pop(path, None)
        return file or (packed.unpacked() if packed else None)

    def put(self, path: str, file: FileHistory) -> None:
        self._packed[path], self._unpacked[path] = None, file

    def packed(self, paths: Iterable[str]) -> list[PackedHistory]:
        """Return the files as they are now. Later changes leave the result as it is."""
        found = self._packed.get
        return [found(path, _UNKNOWN) or self._pack(path) for path in paths]

    def _pack(self, path: str) -> PackedHistory:
        self._packed[path] = packed = PackedHistory.of(self._unpacked[path])
        return packed
