"""The snapshot of a repository as it stands, or as it stood at one commit."""

from dataclasses import replace

from faultcast.code.files.paths import TEST, Scope
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import PRODUCT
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
    return committed_snapshot(repository, history, progress, now)


def committed_snapshot(
    repository: Repository, history: History, progress: Progress = silent, now: int | None = None
) -> Snapshot:
    """Return the snapshot of the commit at which `history` ends."""
    scope, head = _scope(repository, history), history.changes[-1].id
    return Snapshot(repository, history, scan_commit(repository, head, scope, progress), now=now)


def work_tree_snapshot(
    repository: Repository, history: History, checkout: Checkout, progress: Progress = silent
) -> Snapshot:
    """Uncommitted edits are added to `history`, as one more change at the time of the last."""
    if repository.is_bare:
        return committed_snapshot(repository, history, progress)

    def is_wanted(path: str) -> bool:
        return path.startswith(repository.prefix) and history.classify(path) in (PRODUCT, TEST)

    head = history.changes[-1].id
    patch = patch_between(repository, checkout.committed(head), checkout.work(is_wanted), history)
    if patch.files:
        history.apply(Commit("", head, history.now, "", False, ""), patch, history.now)
    scanned = scan(repository.path, _scope(repository, history), progress)
    return Snapshot(repository, history, scanned)


def _scope(repository: Repository, history: History) -> Scope:
    return replace(history.settings.scope, root=repository.prefix)
