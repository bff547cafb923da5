"""The snapshot of a repository as it stands, or as it stood at one commit."""

from faultcast.code.files.paths import NOT_SOURCE
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import committed_tree, staged_and_work_trees
from faultcast.code.history.loading import load_history
from faultcast.code.history.mainline import Commit
from faultcast.code.history.state import History, HistorySettings
from faultcast.code.history.uncommitted import patch_between
from faultcast.code.metrics.scan import scan, scan_commit
from faultcast.code.snapshot import Snapshot
from faultcast.progress import Progress, silent


def snapshot_at(
    repository: Repository,
    commit: str,
    settings: HistorySettings,
    progress: Progress = silent,
    now: int | None = None,
) -> Snapshot:
    history = load_history(repository, commit, settings, progress)
    scanned = scan_commit(repository, commit, settings.scope, progress)
    return Snapshot(repository, history, scanned, now=now)


def work_tree_snapshot(
    repository: Repository, history: History, progress: Progress = silent
) -> Snapshot:
    """Uncommitted edits are added to `history`, as one more change at the time of the last."""
    scope, head = history.settings.scope, history.changes[-1].id
    if repository.is_bare:
        return Snapshot(repository, history, scan_commit(repository, head, scope, progress))

    def classify(path: str) -> str:
        return history.classify(path) if path.startswith(repository.prefix) else NOT_SOURCE

    _, work = staged_and_work_trees(repository, lambda path: classify(path) != NOT_SOURCE)
    patch = patch_between(repository, committed_tree(repository, head), work, classify)
    if patch.files:
        history.apply(Commit("", head, history.now, "", False, ""), patch, history.now)
    return Snapshot(repository, history, scan(repository.path, scope, progress))
