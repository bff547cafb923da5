"""Measure every source file of a folder or of a commit, on all cores and through the cache."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TypeVar

from faultcast.code import cache
from faultcast.code.bundles import bundled, packed_fields, unpacked_fields
from faultcast.code.files.other_files import NO_GRAMMAR, why_not_code
from faultcast.code.files.paths import (
    EXCLUDED,
    GENERATED,
    MINIFIED,
    NOT_SOURCE,
    TEST,
    TOO_LARGE,
    UNREADABLE,
    VENDORED,
    Scope,
    language_of,
    other_language_of,
)
from faultcast.code.files.roles import MEASURED, roles_of
from faultcast.code.files.work_tree import placed, source_files
from faultcast.code.git.blobs import MAX_SOURCE_BYTES, blob_id
from faultcast.code.git.repository import Repository, is_bare_repository
from faultcast.code.metrics.line_counts import measure_lines
from faultcast.code.metrics.packed import MeasuredFiles, PackedMetrics
from faultcast.code.metrics.records import FileMetrics
from faultcast.errors import InputError, listed
from faultcast.messages import notice, tr, tr_plural, warning
from faultcast.progress import Progress, silent

_FILES_PER_BATCH, _BYTES_PER_BATCH = 2000, 64 * 1024**2
_MAX_WARNINGS = 5

_Value = TypeVar("_Value")

# Gives the content of each named file, or the reason why it is left out.
Read = Callable[[list[str]], Iterable[bytes | str]]


@dataclass(frozen=True)
class Scan:
    """The files of a folder or commit, by relative path.

    `files` has the metrics of those that were measured, in the order of their paths. `left_out`
    has the reason for each of the others. A path there that ends in a slash is a whole folder.
    `not_source` has the files that are in no language that was looked for.
    """

    origin: str
    files: Mapping[str, FileMetrics]
    left_out: dict[str, str]
    not_source: Sequence[str] = ()

    @cached_property
    def packed(self) -> dict[str, PackedMetrics]:
        if isinstance(self.files, MeasuredFiles):
            return self.files.packed
        return {path: PackedMetrics.of(file) for path, file in self.files.items()}

    @property
    def has_functions(self) -> bool:
        return any(file.functions for file in self.packed.values())

    @property
    def notes(self) -> list[str]:
        lines = sum(file.loc for file in self.packed.values())
        lines_of_code = tr_plural("{count:,} line of code", "{count:,} lines of code", lines)
        totals = notice(f"{_files(len(self.files))}, {lines_of_code}.", place=self.origin)
        return [totals, *self._left_out_notes(), *self._warnings()]

    @property
    def left_out_by_reason(self) -> dict[str, int]:
        """How many files were left out, the commonest reason first. A whole folder counts once."""
        return dict(Counter(why for _, why in self._all_left_out()).most_common())

    @property
    def has_other_files(self) -> bool:
        return any(map(other_language_of, self.not_source))

    def within(self, folder: str, name: str = "", origin: str = "") -> "Scan":
        """Return what lies in `folder`, or the one file there that is called `name`."""

        def inside(by_path: Mapping[str, _Value]) -> dict[str, _Value]:
            found = {p[len(folder) :]: v for p, v in by_path.items() if p.startswith(folder)}
            return {path: value for path, value in found.items() if path == (name or path) != ""}

        rest = [*inside(dict.fromkeys(self.not_source))]
        files = MeasuredFiles(inside(self.packed))
        return Scan(origin or self.origin, files, inside(self.left_out), rest)

    def with_other_files(self, others: "Scan") -> "Scan":
        """Add a scan of the same folder's code that has no grammar."""
        rest = [p for p in self.not_source if p not in others.files and p not in others.left_out]
        files = MeasuredFiles(self.packed | others.packed)
        return Scan(self.origin, files, self.left_out | others.left_out, rest)

    def with_exclusions(self, scope: Scope) -> "Scan":
        """Count code that has no grammar as excluded, where the user has excluded it."""
        if scope.other_files or not (scope.exclude or scope.top_exclude):
            return self
        code = filter(other_language_of, self.not_source)
        excluded = {path: EXCLUDED for path in code if scope.why_left_out(path) == EXCLUDED}
        rest = [path for path in self.not_source if path not in excluded]
        return Scan(self.origin, self.files, self.left_out | excluded, rest)

    def _all_left_out(self) -> Iterator[tuple[str, str]]:
        yield from self.left_out.items()
        usual = Scope()
        for path in self.not_source:
            yield path, why_not_code(path) or usual.why_left_out(path) or NO_GRAMMAR

    def _left_out_notes(self) -> Iterator[str]:
        reasons = Counter((why, path.endswith("/")) for path, why in self._all_left_out())
        if not reasons:
            return
        parts = (
            f"{_folders(count) if is_folder else _files(count)} ({tr(why)})"
            for (why, is_folder), count in reasons.most_common()
        )
        sentences = [tr("Left out: {files}.", files=listed(parts))]
        if odd := [path for path, why in self.left_out.items() if why in (VENDORED, GENERATED)]:
            sentences.append(tr("Among them: {paths}.", paths=listed(odd, 4)))
        if large := [path for path, why in self.left_out.items() if why == TOO_LARGE]:
            sentences.append(tr("Too large: {paths}.", paths=listed(large, 4)))
        if (NO_GRAMMAR, False) in reasons:
            sentences.append(
                tr("Files with no grammar are scored only whole, and by their history.")
            )
        if any(why in (VENDORED, GENERATED, MINIFIED, TEST) for why, _ in reasons):
            sentences.append(tr("Bring some back with --include, or all of them with --all-files."))
        yield notice(" ".join(sentences), kind="left_out")

    def _warnings(self) -> Iterator[str]:
        found = ((path, file.unpacked_problem()) for path, file in self.packed.items())
        problems = [(path, problem) for path, problem in found if problem]
        for path, problem in problems[:_MAX_WARNINGS]:
            yield warning(f"{problem.message}.", kind="parse", place=path)
        if rest := [path for path, _ in problems[_MAX_WARNINGS:]]:
            text = tr(
                "Functions may also be missing from {paths}. The `problem` column of "
                "`faultcast measure --level file --format csv` says why.",
                paths=listed(rest),
            )
            yield warning(text, kind="parse")


def scan(path: Path, scope: Scope, progress: Progress = silent) -> Scan:
    """Measure a folder, one file, or the HEAD of a bare repository."""
    if not path.exists():
        message = tr("No such file or directory. Give a folder of source code.")
        raise InputError(message, kind="missing", place=path)
    if is_bare_repository(path):
        repository = Repository.at(path)
        return scan_commit(repository, repository.commit(), scope, progress)
    if path.is_dir():
        root, (found, scope) = path, source_files(path, scope)
    else:
        # A file that the user names is wanted, whatever its name suggests.
        root, scope = path.parent, Scope(all_files=True)
        found = (
            {path.name: None if language_of(path.name) else NOT_SOURCE} if path.is_file() else {}
        )
    folder = os.path.join(root, "")  # noqa: PTH118 - Path objects would double a warm scan's time.
    blobs, left_out, roles = {}, {}, roles_of(found, scope, root)
    for name, why in found.items():
        if why == NOT_SOURCE:
            continue
        why = why or ("" if roles[name].startswith(MEASURED) else roles[name])
        content = why or _read(folder + name)
        if isinstance(content, str):
            left_out[name] = content
        else:
            # With git's ids, the work tree and its commits share the cache.
            blobs[name] = blob_id(content)

    def read(names: list[str]) -> Iterator[bytes | str]:
        for name in names:
            content = _read(folder + name)
            # A file that was edited during the scan must not be cached under its earlier content.
            is_same = isinstance(content, str) or blob_id(content) == blobs[name]
            yield content if is_same else UNREADABLE

    files, unmeasured = _measure(root, blobs, roles, read, scope, progress)
    rest = [name for name in found if found[name] == NOT_SOURCE]
    return Scan(str(path), files, left_out | unmeasured, rest).with_exclusions(scope)


def scan_commit(
    repository: Repository, commit: str, scope: Scope, progress: Progress = silent
) -> Scan:
    """Measure the files of a commit."""
    scope = placed(scope, repository, commit)
    entries = list(repository.files(commit))
    files = [entry for entry in entries if scope.language_of(entry[0])]
    large = {name for name, _, size in files if size > MAX_SOURCE_BYTES}
    blobs = {name: blob for name, blob, _ in files if name not in large}
    scanned = scan_blobs(repository, blobs, scope, progress)
    left_out = scanned.left_out | {name: scope.why_left_out(name) or TOO_LARGE for name in large}
    origin = tr("{path} at {commit}", path=repository.path, commit=commit[:8])
    rest = [name for name, _, _ in entries if not scope.language_of(name)]
    return Scan(origin, scanned.files, left_out, rest).with_exclusions(scope)


def scan_blobs(
    repository: Repository,
    blobs: Mapping[str, str],
    scope: Scope,
    progress: Progress = silent,
    held: Mapping[str, bytes] | None = None,
) -> Scan:
    """Measure the given blobs, by path. Those that are absent or too large are left out.

    `held` has the content of blobs that are not in the repository.
    """
    roles, own = roles_of(blobs, scope, repository.path), held or {}
    wanted, left_out = {}, {}
    for name, blob in blobs.items():
        if (role := roles[name]).startswith(MEASURED):
            wanted[name] = blob
        elif role != NOT_SOURCE:
            left_out[name] = role

    def read(names: list[str]) -> Iterator[bytes | str]:
        asked = [wanted[name] for name in names]
        stored = repository.contents([blob for blob in asked if blob not in own])
        for blob in asked:
            content = own[blob] if blob in own else next(stored)
            yield UNREADABLE if content is None else _within_limit(content)

    files, unmeasured = _measure(repository.path, wanted, roles, read, scope, progress)
    return Scan(str(repository.path), files, left_out | unmeasured)


def _files(count: int) -> str:
    return tr_plural("{count:,} file", "{count:,} files", count)


def _folders(count: int) -> str:
    return tr_plural("{count:,} folder", "{count:,} folders", count)


def _read(path: str) -> bytes | str:
    """Return a file's content, or the reason why it is left out."""
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            is_large = os.fstat(file.fileno()).st_size > MAX_SOURCE_BYTES
            return TOO_LARGE if is_large else _within_limit(file.readall())
    except OSError:
        return UNREADABLE


def _within_limit(content: bytes) -> bytes | str:
    return TOO_LARGE if len(content) > MAX_SOURCE_BYTES else content


def _measure_all(
    jobs: list[tuple[bytes, str, bool, bool]], scope: Scope, while_waiting: Callable[[], object]
) -> Iterable[FileMetrics]:
    if scope.other_files:
        return (measure_lines(content, language, kept) for content, language, _, kept in jobs)

    from faultcast.code.metrics.workers import measure_all  # A warm scan imports no parser.

    return measure_all(jobs, while_waiting)


def _next_batch(files: Iterator[tuple[str, bytes | str]]) -> Iterator[tuple[str, bytes | str]]:
    size = 0
    for name, content in islice(files, _FILES_PER_BATCH):
        yield name, content
        if (size := size + len(content)) > _BYTES_PER_BATCH:
            return


def _measure(
    place: Path,
    blobs: Mapping[str, str],
    roles: Mapping[str, str],
    read: Read,
    scope: Scope,
    progress: Progress,
) -> tuple[MeasuredFiles, dict[str, str]]:
    """Return the files that are measured, and why each of the others is left out."""
    keys = {name: blobs[name] + roles[name] for name in sorted(blobs)}
    unread: dict[str, PackedMetrics] = {}

    def find(missing: list[str]) -> dict[str, PackedMetrics]:
        stored = cache.look_up(cache.MEASURES, missing).items()
        known = {key: PackedMetrics(*unpacked_fields(value)) for key, value in stored}
        absent = set(missing) - known.keys()
        names = list({key: name for name, key in keys.items() if key in absent}.values())
        waiting, total = zip(names, read(names), strict=True), len(absent) and len({*keys.values()})

        def show_progress() -> None:
            progress("measure", total - len(absent), total)

        while batch := list(_next_batch(waiting)):
            jobs = {}
            for name, content in batch:
                if isinstance(content, str):
                    unread[keys[name]] = PackedMetrics.of(FileMetrics(kind=content))
                    total -= 1
                    absent.remove(keys[name])
                else:
                    wanted = (scope.includes(name), scope.keeps_generated(name))
                    jobs[keys[name]] = (content, scope.language_of(name) or "", *wanted)
            # The largest go first, so that no core is left alone with one of them at the end.
            order = sorted(jobs, key=lambda key: -len(jobs[key][0]))
            measured = _measure_all([jobs[key] for key in order], scope, show_progress)
            for key, file in zip(order, measured, strict=True):
                known[key] = PackedMetrics.of(file)
                absent.remove(key)
                show_progress()
            cache.keep(cache.MEASURES, {key: packed_fields(known[key]) for key in jobs})
        return known

    bundle = cache.key_of(cache.MEASURES, place.resolve(), scope.other_files)
    rows = bundled(bundle, keys.values(), PackedMetrics, find)
    rows |= unread
    files = {name: rows[key] for name, key in keys.items()}
    left_out = {name: file.kind.decode() for name, file in files.items() if file.kind}
    for name in left_out:
        del files[name]
    return MeasuredFiles(files), left_out
