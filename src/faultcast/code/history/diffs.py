"""Stream the patches of main-line commits, from the cache or else from git on all cores."""

import re
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from fnmatch import fnmatchcase, translate
from functools import lru_cache
from inspect import getfile
from pathlib import Path
from typing import NamedTuple

from faultcast.code import cache
from faultcast.code.files.other_files import text_or_script
from faultcast.code.files.paths import LANGUAGES, language_of, other_language_of
from faultcast.code.git.comparing import DIFF_OPTIONS, DIFF_SETTINGS
from faultcast.code.git.repository import Repository, lacks_content
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff, Patch, RawEntry, parse_patch, unquoted_path
from faultcast.cores import usable_cores
from faultcast.errors import InputError
from faultcast.processes import in_workers

_CHANGELOGS = (
    *("change*", ".change*", "news*", "history.*", "release*note*", "release-notes*"),
    *("*/changelog*", "*/changes.*", "*/release*notes*"),
)
_CHANGELOG = re.compile("|".join(map(translate, _CHANGELOGS)), re.IGNORECASE)
_DIFF_TREE = (
    *("diff-tree", "--stdin", "-r", "--root", "--always"),
    *("--encoding=UTF-8", "--format=%ncommit %H"),
)
_MIN_COMMITS_A_CALL, _MAX_COMMITS_A_CALL = 100, 2000
_BYTES_A_CALL = 4_000_000
_MAX_PROCESSES = 8
_WAIT_SECONDS = 0.5
# Windows allows a command 32,767 characters.
_MAX_PATHSPEC_BYTES = 24_000
_MAX_ABSENT_FILES = 8
_MAX_ABSENT_SHARE = 0.25

# With fewer commits, worker processes do not repay their start.
_MIN_COMMITS_FOR_WORKERS = 1000
_NO_FILES = cache.packed(Patch([], []))

# Commits, and the pathspecs that name their files.
_Group = tuple[list[Commit], Sequence[str]]


class _Batch(NamedTuple):
    """Packed patches by their keys in the cache, and how much git printed, if it was asked."""

    patches: dict[str, bytes]
    printed_bytes: int | None = None


def with_patches(
    repository: Repository,
    commits: Sequence[Commit],
    other_files: bool = False,
    while_waiting: Callable[[], object] = lambda: None,
) -> Iterator[tuple[Commit, Patch]]:
    """Yield each commit with its patch against its first parent. Few are in memory at once.

    A patch is of the files that have a grammar, or else of the `other_files`. `while_waiting` may
    raise, to end a long wait for git.
    """
    processes = min(usable_cores(), _MAX_PROCESSES)
    workers = processes if processes > 1 and len(commits) >= _MIN_COMMITS_FOR_WORKERS else 0
    pending: deque[tuple[Sequence[Commit], Future[_Batch]]] = deque()
    start, size = 0, _MIN_COMMITS_A_CALL
    with ExitStack() as stack:
        read = stack.enter_context(in_workers(_read, workers))
        pool = ThreadPoolExecutor(processes)
        # Ctrl-C does not wait for a batch.
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        while pending or start < len(commits):
            while start < len(commits) and len(pending) <= processes:
                batch = commits[start : start + size]
                pending.append((batch, pool.submit(_fetch, repository, batch, other_files, read)))
                start += size
            batch, fetched = pending.popleft()
            while not wait([fetched], _WAIT_SECONDS).done:
                while_waiting()
            patches, printed_bytes = fetched.result()
            size = _next_size(len(batch), printed_bytes)
            for commit in batch:
                patch = Patch.from_lists(cache.unpacked(patches[_key(commit, other_files)]))
                yield commit, _in_namespace(repository, commit, patch)


def _next_size(commits: int, printed_bytes: int | None) -> int:
    """Each git starts with an empty cache of objects, so small commits go in larger batches."""
    fitting = 0 if printed_bytes is None else commits * _BYTES_A_CALL // (1 + printed_bytes)
    return max(_MIN_COMMITS_A_CALL, min(fitting, 2 * commits, _MAX_COMMITS_A_CALL))


def _pair(commit: Commit) -> str:
    return f"{commit.id} {commit.parent}" if commit.parent else commit.id


def _key(commit: Commit, other_files: bool) -> str:
    return f"{_pair(commit)} {_signature(other_files)}"


@lru_cache
def _signature(other_files: bool) -> str:
    """Name the rules that choose the files of a patch."""
    rules = Path(getfile(text_or_script)).read_bytes() if other_files else b""
    return f"{zlib.crc32(repr((sorted(LANGUAGES), _CHANGELOGS)).encode() + rules):x}"


def _fetch(
    repository: Repository,
    commits: Sequence[Commit],
    other_files: bool,
    read: Callable[[Repository, Sequence[Commit], bool], tuple[_Batch, set[str]]],
) -> _Batch:
    keys = [_key(commit, other_files) for commit in commits]
    stored = cache.look_up(cache.PATCHES, keys)
    wanted = [commit for commit, key in zip(commits, keys, strict=True) if key not in stored]
    if not wanted:
        return _Batch(stored)
    fresh, incomplete = read(repository, wanted, other_files)
    cache.keep(cache.PATCHES, {k: v for k, v in fresh.patches.items() if k not in incomplete})
    return fresh._replace(patches=stored | fresh.patches)


def _read(
    repository: Repository, commits: Sequence[Commit], other_files: bool
) -> tuple[_Batch, set[str]]:
    """Ask git. Also return the keys of the patches that lack a file which the clone lacks."""
    changes = _changed_paths(repository, commits)
    printed = {commit.id: (b"", True) for commit in commits}
    for group, pathspecs in (_by_other_files if other_files else _by_suffixes)(changes):
        printed |= _printed(repository, group, pathspecs)
    size = sum(len(text) for text, _ in printed.values())
    # Most commits edit no file that lacks a grammar, and the pass over those can skip them.
    others = {*filter(other_language_of, {path for _, paths in changes for path in paths})}
    patches = {_key(c, True): _NO_FILES for c, paths in changes if others.isdisjoint(paths)}
    incomplete, language = set(), other_language_of if other_files else language_of
    with repository.blob_reader() as read_blob:

        def read(entry: RawEntry) -> tuple[bytes, bytes]:
            old = read_blob(entry.old_blob) if entry.old_path else b""
            return old, read_blob(entry.blob) if entry.path else b""

        for commit in commits:
            key, (text, is_whole) = _key(commit, other_files), printed.pop(commit.id)
            patches[key] = cache.packed(parse_patch(text, read, language))
            if not is_whole:
                incomplete.add(key)
    return _Batch(patches, size), incomplete


def _changed_paths(
    repository: Repository, commits: Sequence[Commit]
) -> list[tuple[Commit, list[str]]]:
    """To list these first is quick. git can then be asked for the wanted files alone.

    That saves much time, and works in a clone that lacks its large binary files.
    """
    listings = _diff_tree(repository, commits, ("--name-status", "--no-renames"), ())
    return [
        (commit, [unquoted_path(line[2:]) for line in listings[commit.id].split(b"\n") if line])
        for commit in commits
    ]


def _by_suffixes(changes: Sequence[tuple[Commit, list[str]]]) -> Iterator[_Group]:
    """Name only the patterns that these commits need: git tries each on every file of a folder."""
    paths = {path for _, changed in changes for path in changed}
    suffixes = {path.rpartition(".")[2] for path in paths if "." in path}
    pathspecs = [f"*.{s}" for s in sorted(suffixes) if s.isascii() and s.lower() in LANGUAGES]
    changelogs = [*filter(_CHANGELOG.match, map(str.lower, paths))]
    pathspecs += (
        f":(icase){one}" for one in _CHANGELOGS if any(fnmatchcase(p, one) for p in changelogs)
    )
    if pathspecs:
        yield [commit for commit, _ in changes], pathspecs


def _by_other_files(changes: Sequence[tuple[Commit, list[str]]]) -> Iterator[_Group]:
    """Group the commits that edit such files, since no pattern can say "has no grammar"."""
    group: list[Commit] = []
    named: set[str] = set()
    for commit, changed in changes:
        if not (paths := [*filter(other_language_of, changed)]):
            continue
        pathspecs = {f":(literal){path}" for path in (*paths, *filter(_CHANGELOG.match, changed))}
        if sum(map(len, pathspecs)) > _MAX_PATHSPEC_BYTES:
            ends = {re.split(r"[./\[\]*?\\]", path)[-1] for path in paths}
            yield [commit], sorted(f"*{end}" for end in ends)
            continue
        if sum(map(len, named | pathspecs)) > _MAX_PATHSPEC_BYTES:
            yield group, sorted(named)
            group, named = [], set()
        group.append(commit)
        named |= pathspecs
    yield group, sorted(named)


def _printed(
    repository: Repository, commits: Sequence[Commit], pathspecs: Sequence[str]
) -> dict[str, tuple[bytes, bool]]:
    with suppress(InputError):
        texts = _diff_tree(repository, commits, DIFF_OPTIONS, pathspecs)
        return {commit: (text, True) for commit, text in texts.items()}
    absent = _absent_files(repository, commits, pathspecs)
    whole = [commit for commit in commits if commit.id not in absent]
    texts = _diff_tree(repository, whole, DIFF_OPTIONS, pathspecs)
    printed = {commit: (text, True) for commit, text in texts.items()}
    for commit in commits:
        if paths := absent.get(commit.id):
            without = [*pathspecs, *(f":(exclude,literal){path}" for path in paths)]
            text = _diff_tree(repository, [commit], DIFF_OPTIONS, without)[commit.id]
            printed[commit.id] = (text, False)
    return printed


def _diff_tree(
    repository: Repository,
    commits: Sequence[Commit],
    options: Sequence[str],
    pathspecs: Sequence[str],
) -> dict[str, bytes]:
    if not commits:
        return {}
    output = repository.output_bare(
        [*DIFF_SETTINGS, *_DIFF_TREE, *options, "--", *pathspecs],
        # git stores an older object as its difference from a newer one, so this order is quicker.
        given="".join(f"{_pair(commit)}\n" for commit in reversed(commits)),
    )
    parts = (part.partition(b"\n") for part in output.split(b"\ncommit ")[1:])
    return {commit.decode(): text for commit, _, text in parts}


def _absent_files(
    repository: Repository, commits: Sequence[Commit], pathspecs: Sequence[str]
) -> dict[str, set[str]]:
    """Return, by commit, the changed files whose content a partial clone lacks."""
    objects = repository.output_bare(
        ["rev-list", "--objects", "--no-walk", "--missing=print", "--stdin"],
        given="".join(f"{name}\n" for commit in commits for name in _pair(commit).split()),
    )
    missing = {line[1:] for line in objects.split(b"\n") if line.startswith(b"?")}
    absent: dict[str, set[str]] = {}
    listings = _diff_tree(repository, commits, ("--raw", "--no-abbrev", "--no-renames"), pathspecs)
    for commit, listing in listings.items():
        for entry in listing.split(b"\n"):
            description, _, name = entry.partition(b"\t")
            if not missing.isdisjoint(description.split()):
                absent.setdefault(commit, set()).add(unquoted_path(name))
    # A clone that lacks only its largest files is still worth reading.
    changed = sum(listing.count(b"\t") for listing in listings.values())
    if sum(map(len, absent.values())) > max(_MAX_ABSENT_SHARE * changed, _MAX_ABSENT_FILES):
        raise lacks_content(repository.path)
    return absent


def _in_namespace(repository: Repository, commit: Commit, patch: Patch) -> Patch:
    """Keep an imported project's paths apart, and show the merge that imports it as renames."""
    if not (commit.namespace or commit.imports):
        return patch
    by_content: dict[str, list[str]] = {}
    if commit.imports:
        tip, namespace = commit.imports
        for name, blob in repository.blobs(tip).items():
            by_content.setdefault(blob, []).append(name)
    files = []
    for diff in patch.files:
        old_path, path = (name and commit.namespace + name for name in (diff.old_path, diff.path))
        sources = [] if old_path else by_content.get(diff.blob, [])
        same = [name for name in sources if f"/{diff.path}".endswith(f"/{name}")]
        if same:
            files.append(
                FileDiff(namespace + max(same, key=len), path, diff.blob, [], 0, diff.kind)
            )
        else:
            files.append(diff._replace(old_path=old_path, path=path))
    return patch._replace(files=files)
