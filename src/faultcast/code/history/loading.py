"""Bring a repository's history up to a commit, from the nearest checkpoint in the cache."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from faultcast.code import cache
from faultcast.code.files.paths import Scope
from faultcast.code.files.work_tree import placed
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.dates import repaired
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import Commit, ignored_revisions, read_mainline
from faultcast.code.history.patches import Patch
from faultcast.code.history.records import Change
from faultcast.code.history.state import History, HistorySettings
from faultcast.messages import N_
from faultcast.progress import Progress, silent

# To replay fewer commits than this is quicker than to write a checkpoint.
MIN_COMMITS_FOR_A_CHECKPOINT = 40
# A checkpoint stays behind the tip, so that it also serves a base or a rebase a little way back.
CHECKPOINT_LAG = 30
_MAX_COMMITS_SINCE_A_CHECKPOINT = 2000


def history_settings(
    repository: Repository, head: str, rule: FixRule, scope: Scope
) -> HistorySettings:
    return HistorySettings(
        rule, placed(scope, repository, head), ignored_revisions(repository, head)
    )


def load_history(
    repository: Repository, head: str, settings: HistorySettings, progress: Progress = silent
) -> History:
    """Return the history at `head`. It depends on that commit's ancestors, and on nothing else."""
    signature = _signature(repository, settings)
    limit = f"--max-count={_MAX_COMMITS_SINCE_A_CHECKPOINT}"
    recent = repository.run_bare("rev-list", "--first-parent", limit, head, "--").split()
    keys, restore = (f"{signature} {tip}" for tip in recent), partial(History.from_lists, settings)
    found = cache.look_up(cache.CHECKPOINTS, keys, restore, first_only=True)
    history = found.popitem()[1] if found else History(settings)
    commits = read_mainline(repository, head, history.changes[-1].id if history.changes else None)
    times = commit_times(commits, history.changes)
    if times is None:
        history, commits = History(settings), read_mainline(repository, head)
        times = commit_times(commits) or []
    older = range(MIN_COMMITS_FOR_A_CHECKPOINT - 1, len(commits) - CHECKPOINT_LAG)
    checkpoint = next((at for at in reversed(older) if not commits[at].namespace), None)
    for number, commit, patch in replay(
        repository, commits, range(len(commits)), settings, progress
    ):
        history.apply(commit, patch, times[number])
        if number == checkpoint:
            cache.keep(cache.CHECKPOINTS, {f"{signature} {commit.id}": history.to_lists()})
    return history


def replay(
    repository: Repository,
    commits: Sequence[Commit],
    part: range,
    settings: HistorySettings,
    progress: Progress,
) -> Iterator[tuple[int, Commit, Patch]]:
    """Yield a part of `commits`, each with its position and its patch."""
    patches = with_patches(repository, commits[part.start : part.stop], settings.scope.other_files)
    for number, (commit, patch) in enumerate(patches, part.start):
        yield number, commit, patch
        if number % 50 == 0 or number + 1 == len(commits):
            progress(N_("read history"), number + 1, len(commits))


def commit_times(commits: Sequence[Commit], earlier: Sequence[Change] = ()) -> list[int] | None:
    """Return the repaired times, or `None` if they show that an earlier one was wrong."""
    mainline = [change for change in earlier if not change.is_imported]
    recorded: dict[str, list[int]] = {"": [change.recorded_time for change in mainline]}
    for commit in commits:
        recorded.setdefault(commit.namespace, []).append(commit.time)
    times = {namespace: iter(repaired(line)) for namespace, line in recorded.items()}
    if any(change.time != next(times[""]) for change in mainline):
        return None
    return [next(times[commit.namespace]) for commit in commits]


def _signature(repository: Repository, settings: HistorySettings) -> str:
    """Name everything but the commit that a checkpoint depends on."""
    # Deepening a shallow clone gives the same commit more ancestors.
    roots = ("rev-list", "--max-parents=0", "--all")
    depth = repository.run_bare(*roots) if repository.is_shallow else ""
    scope = replace(settings.scope.from_top(), ceiling=None)
    facts = (settings.rule, scope, sorted(settings.ignored), depth, _code_digest())
    return hashlib.sha256(repr(facts).encode(errors="replace")).hexdigest()[:24]


@lru_cache
def _code_digest() -> str:
    """A checkpoint from other rules would be wrong, so their source is part of its key."""
    package = Path(__file__).parents[1]
    patterns = ("history/*.py", "git/fix_*", "files/*.py")
    sources = sorted(path for pattern in patterns for path in package.glob(pattern))
    return hashlib.sha256(b"".join(p.read_bytes() for p in sources if p.is_file())).hexdigest()
