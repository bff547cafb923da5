"""Stream the patches of main-line commits, from the cache or else from git on all cores."""

import zlib
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext, suppress

from faultcast.code import cache
from faultcast.code.files.paths import LANGUAGES
from faultcast.code.git.comparing import DIFF_OPTIONS, DIFF_SETTINGS
from faultcast.code.git.repository import Repository, lacks_content
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff, Patch, RawEntry, parse_patch, unquoted_path
from faultcast.cores import usable_cores
from faultcast.errors import InputError

_CHANGELOGS = (
    *("change*", ".change*", "news*", "history.*", "release*note*", "release-notes*"),
    *("*/changelog*", "*/changes.*", "*/release*notes*"),
)
# Asking for these alone is quicker, and works in a clone that lacks its large binary files.
_PATHSPECS = tuple(
    f":(icase){pattern}"
    for pattern in (*sorted(f"*.{suffix}" for suffix in LANGUAGES), *_CHANGELOGS)
)
_SIGNATURE = f"{zlib.crc32(repr(_PATHSPECS).encode()):x}"
_DIFF_TREE = (
    *("diff-tree", "--stdin", "-r", "--root", "--always"),
    *("--encoding=UTF-8", "--format=%ncommit %H"),
)
_MIN_COMMITS_A_CALL, _MAX_COMMITS_A_CALL = 100, 2000
_BYTES_A_CALL = 4_000_000
_MAX_PROCESSES = 8
_MAX_ABSENT_FILES = 8
_MAX_ABSENT_SHARE = 0.25

# The patches that the cache held, and git's output for the rest with whether it is whole.
_Batch = tuple[dict[str, Patch], dict[str, tuple[bytes, bool]]]


def with_patches(
    repository: Repository, commits: Sequence[Commit]
) -> Iterator[tuple[Commit, Patch]]:
    """Yield each commit with its patch against its first parent. Few are in memory at once."""
    processes = min(usable_cores(), _MAX_PROCESSES)
    pending: deque[tuple[Sequence[Commit], Future[_Batch]]] = deque()
    pool = ThreadPoolExecutor(processes)
    start, size = 0, _MIN_COMMITS_A_CALL
    try:
        while pending or start < len(commits):
            while start < len(commits) and len(pending) <= processes:
                batch = commits[start : start + size]
                pending.append((batch, pool.submit(_fetch, repository, batch)))
                start += size
            batch, fetched = pending.popleft()
            size = _next_size(fetched.result())
            yield from _parsed(repository, batch, fetched.result())
    finally:
        pool.shutdown(cancel_futures=True)


def _next_size(batch: _Batch) -> int:
    """Each git starts with an empty cache of objects, so small commits go in larger batches."""
    _, printed = batch
    fitting = len(printed) * _BYTES_A_CALL // (1 + sum(len(text) for text, _ in printed.values()))
    return max(_MIN_COMMITS_A_CALL, min(fitting, 2 * len(printed), _MAX_COMMITS_A_CALL))


def _pair(commit: Commit) -> str:
    return f"{commit.id} {commit.parent}" if commit.parent else commit.id


def _key(commit: Commit) -> str:
    return f"{_pair(commit)} {_SIGNATURE}"


def _parsed(
    repository: Repository, commits: Sequence[Commit], batch: _Batch
) -> Iterator[tuple[Commit, Patch]]:
    patches, printed = batch
    fresh = {}
    with repository.blob_reader() if printed else nullcontext(str.encode) as read_blob:

        def read(entry: RawEntry) -> tuple[bytes, bytes]:
            old = read_blob(entry.old_blob) if entry.old_path else b""
            return old, read_blob(entry.blob) if entry.path else b""

        for commit in (commit for commit in commits if commit.id in printed):
            text, is_whole = printed.pop(commit.id)
            patches[_key(commit)] = patch = parse_patch(text, read)
            if is_whole:
                fresh[_key(commit)] = patch
    if fresh:
        cache.keep(cache.PATCHES, fresh)
    for commit in commits:
        yield commit, _in_namespace(repository, commit, patches.pop(_key(commit)))


def _fetch(repository: Repository, commits: Sequence[Commit]) -> _Batch:
    cached = cache.look_up(cache.PATCHES, map(_key, commits), Patch.from_lists)
    wanted = [commit for commit in commits if _key(commit) not in cached]
    with suppress(InputError):
        texts = _diff_tree(repository, wanted, DIFF_OPTIONS)
        return cached, {commit: (text, True) for commit, text in texts.items()}
    absent = _absent_files(repository, wanted)
    texts = _diff_tree(repository, [c for c in wanted if c.id not in absent], DIFF_OPTIONS)
    printed = {commit: (text, True) for commit, text in texts.items()}
    for commit in wanted:
        if paths := absent.get(commit.id):
            without = [f":(exclude,literal){path}" for path in paths]
            text = _diff_tree(repository, [commit], DIFF_OPTIONS, without)[commit.id]
            printed[commit.id] = (text, False)
    return cached, printed


def _diff_tree(
    repository: Repository,
    commits: Sequence[Commit],
    options: Sequence[str],
    pathspecs: Sequence[str] = (),
) -> dict[str, bytes]:
    if not commits:
        return {}
    output = repository.output_bare(
        [*DIFF_SETTINGS, *_DIFF_TREE, *options, "--", *_PATHSPECS, *pathspecs],
        given="".join(f"{_pair(commit)}\n" for commit in commits),
    )
    parts = (part.partition(b"\n") for part in output.split(b"\ncommit ")[1:])
    return {commit.decode(): text for commit, _, text in parts}


def _absent_files(repository: Repository, commits: Sequence[Commit]) -> dict[str, set[str]]:
    """Return, by commit, the changed files whose content a partial clone lacks."""
    objects = repository.output_bare(
        ["rev-list", "--objects", "--no-walk", "--missing=print", "--stdin"],
        given="".join(f"{name}\n" for commit in commits for name in _pair(commit).split()),
    )
    missing = {line[1:] for line in objects.split(b"\n") if line.startswith(b"?")}
    absent: dict[str, set[str]] = {}
    listings = _diff_tree(repository, commits, ("--raw", "--no-abbrev", "--no-renames"))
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
