"""Bring a repository's history up to a commit, from the nearest checkpoint in the cache."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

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

# To replay fewer commits and edits of files than this is quicker than to write a checkpoint.
MIN_STEPS_FOR_A_CHECKPOINT = 150
# A long pass also leaves one this far back, which serves an earlier base or a rebase.
CHECKPOINT_LAG = 30
# How many commits back to look for one. The nearest are listed first, since that is usually enough.
_REACHES = (200, 2000)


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
    for history in _checkpoints(repository, head, settings, signature):
        last = history.changes[-1].id if history.changes else None
        commits = read_mainline(repository, head, last) if last != head else []
        if (times := commit_times(commits, history.changes)) is not None:
            break
    assert times is not None, "an empty history has no wrong time"
    older = range(len(commits) - CHECKPOINT_LAG)
    lagging, steps = next((at for at in reversed(older) if not commits[at].namespace), None), 0
    for number, commit, patch in replay(
        repository, commits, range(len(commits)), settings, progress
    ):
        history.apply(commit, patch, times[number])
        steps += 1 + len(patch.files)
        if number in (lagging, len(commits) - 1) and steps >= MIN_STEPS_FOR_A_CHECKPOINT:
            cache.keep(cache.CHECKPOINTS, {f"{signature} {commit.id}": history.packed()})
            steps = 0
    return history


def _checkpoints(
    repository: Repository, head: str, settings: HistorySettings, signature: str
) -> Iterator[History]:
    """Yield the histories that are stored for `head`'s main line, and at last an empty one."""
    passed = 0
    for reach in _REACHES:
        asked = ("rev-list", "--first-parent", f"--max-count={reach}", head, "--")
        keys = [f"{signature} {tip}" for tip in repository.run_bare(*asked).split()]
        while found := cache.look_up(cache.CHECKPOINTS, keys[passed:], first_only=True):
            passed = keys.index(key := next(iter(found))) + 1
            yield History.unpacked(settings, found.pop(key))
        if (passed := len(keys)) < reach:
            break
    yield History(settings)


def replay(
    repository: Repository,
    commits: Sequence[Commit],
    part: range,
    settings: HistorySettings,
    progress: Progress,
) -> Iterator[tuple[int, Commit, Patch]]:
    """Yield a part of `commits`, each with its position and its patch."""
    done = part.start

    def show_progress() -> None:
        progress(N_("read history"), done, len(commits))

    wanted, other_files = commits[part.start : part.stop], settings.scope.other_files
    for commit, patch in with_patches(repository, wanted, other_files, show_progress):
        yield done, commit, patch
        done += 1
        if done % 50 == 1 or done == len(commits):
            show_progress()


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
    return cache.key_of(settings.rule, scope, sorted(settings.ignored), depth)
