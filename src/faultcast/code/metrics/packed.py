"""Files' metrics as bytes, which are cached as they are, and read as columns or as tuples."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from struct import Struct
from typing import NamedTuple

from faultcast.code.metrics.records import FileMetrics, FunctionMetrics, Problem

FILE_ONLY = ("functions", "max_complexity", "max_function_loc", "imports")
COUNTS = FunctionMetrics._fields[1:]
# The fingerprint has no sign.
FUNCTION_ROW = Struct("=" + "".join("I" if name == "fingerprint" else "i" for name in COUNTS))
FILE_ROW = Struct(FUNCTION_ROW.format + "i" * len(FILE_ONLY))


class PackedMetrics(NamedTuple):
    """whole: a `FILE_ROW`. outside, functions: a `FUNCTION_ROW` each.

    names: those of `whole`, `outside` and the functions, in JSON.
    digest: stands for the functions' names and lines.
    """

    kind: bytes
    problem: bytes
    whole: bytes
    outside: bytes
    functions: bytes
    names: bytes
    digest: bytes

    @classmethod
    def of(cls, file: FileMetrics) -> "PackedMetrics":
        functions = file.functions
        max_complexity = max((f.cyclomatic_complexity for f in functions), default=0)
        max_loc = max((f.loc for f in functions), default=0)
        rows = b"".join([FUNCTION_ROW.pack(*function[1:]) for function in functions])
        names = json.dumps([f.name for f in (file.whole, file.outside, *functions)]).encode()
        return cls(
            (file.kind or "").encode(),
            json.dumps(file.problem).encode() if file.problem else b"",
            FILE_ROW.pack(*file.whole[1:], len(functions), max_complexity, max_loc, file.imports),
            FUNCTION_ROW.pack(*file.outside[1:]),
            rows,
            names,
            hashlib.blake2b(names + rows, digest_size=12).hexdigest().encode(),
        )

    @property
    def function_names(self) -> list[str]:
        return json.loads(self.names.decode())[2:]

    @property
    def loc(self) -> int:
        return int(FILE_ROW.unpack(self.whole)[COUNTS.index("loc")])

    def unpacked_problem(self) -> Problem | None:
        return Problem(*json.loads(self.problem)) if self.problem else None

    def unpacked(self) -> FileMetrics:
        *whole, _, _, _, imports = FILE_ROW.unpack(self.whole)
        counts = (whole, *FUNCTION_ROW.iter_unpack(self.outside + self.functions))
        names = json.loads(self.names.decode())
        rows = [FunctionMetrics(name, *row) for name, row in zip(names, counts, strict=True)]
        kind, problem = self.kind.decode() or None, self.unpacked_problem()
        return FileMetrics(kind, problem, rows[0], rows[1], tuple(rows[2:]), imports)


class MeasuredFiles(Mapping[str, FileMetrics]):
    """Metrics by path. Those of a file are unpacked each time that they are asked for."""

    def __init__(self, packed: dict[str, PackedMetrics]) -> None:
        self.packed = packed

    def __getitem__(self, path: str) -> FileMetrics:
        return self.packed[path].unpacked()

    def __contains__(self, path: object) -> bool:
        return path in self.packed

    def __iter__(self) -> Iterator[str]:
        return iter(self.packed)

    def __len__(self) -> int:
        return len(self.packed)
