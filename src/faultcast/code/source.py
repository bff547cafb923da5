"""The code that a user names: a repository, a folder or one file, as it is or as it was."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from faultcast.code.current_snapshot import committed_snapshot, snapshot_at, work_tree_snapshot
from faultcast.code.files.content import kind_of_content
from faultcast.code.files.paths import (
    GENERATED,
    IGNORED,
    MINIFIED,
    Scope,
    language_of,
    other_language_of,
)
from faultcast.code.files.work_tree import placed, placed_since
from faultcast.code.git.changes import fork_point
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.revisions import commit_at
from faultcast.code.history.state import History, HistorySettings
from faultcast.code.metrics.scan import Scan, scan, scan_blobs, scan_commit
from faultcast.code.mining import require_full_history
from faultcast.code.snapshot import Snapshot, part_at
from faultcast.errors import InputError
from faultcast.messages import notice, tr
from faultcast.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Code:
    """The measured code. It has a `snapshot` and `settings` if its history was read too.

    is_alone: its metrics are relative to its own folder, and not to the whole repository.
    """

    scan: Scan
    snapshot: Snapshot | None = None
    settings: HistorySettings | None = None
    is_alone: bool = False
    notes: Sequence[str] = ()


class Source:
    """`commit` is the one that `at` names, or `None` for the work tree."""

    def __init__(
        self, path: Path, scope: Scope, at: str | None = None, progress: Progress = silent
    ) -> None:
        self.path, self.scope, self.progress = path, scope, progress
        self.name = "" if path.is_dir() else path.name
        self._other_history: History | None = None
        self.commit = None if at is None else commit_at(self.repository, at)

    def compare_with(self, revision: str) -> str:
        """Return where the code left `revision`. Marks added since then can hide no file."""
        base = fork_point(self.repository, revision, self.commit)
        scope = placed_since(self.scope, self.repository, base, self.commit, self._checkout)
        self.scope = replace(scope, named=tuple(self._marked_by_content(base, scope.from_top())))
        return base

    @cached_property
    def repository(self) -> Repository:
        return readable_repository(self.path.parent if self.name else self.path, self.scope)

    @cached_property
    def _checkout(self) -> Checkout:
        return Checkout(self.repository, staged_only=self.commit is not None)

    @property
    def notes(self) -> list[str]:
        if self.commit is None:
            return []
        asked = ("log", "-1", "--no-notes", "--format=%cs", self.commit, "--")
        date = self.repository.run_bare(*asked).strip()
        text = tr("This is the code as of {commit}, on {date}.", commit=self.commit[:8], date=date)
        return [notice(text, kind="as_of")]

    def without_history(self) -> Code:
        if self.commit is None:
            return Code(scan(self.path, self.scope, self.progress))
        return Code(self._scan_at(self.commit))

    def history(self, rule: FixRule, *, needs_all: bool = False) -> History:
        repository = self.repository
        head = self.commit or repository.commit()
        if needs_all:
            require_full_history(repository)
        scope = placed(self.scope, repository, self.commit, self._checkout)
        if self.name and self._is_left_out(scope, head):
            scope = replace(scope, named=(*scope.named, repository.prefix + self.name))
        settings = history_settings(repository, head, rule, scope)
        return load_history(repository, head, settings, self.progress)

    def other_history(self, history: History) -> History:
        """Return the history of the files that have no grammar, up to the same commit."""
        if self._other_history is None:
            head, settings = (
                self.commit or self.repository.commit(),
                history.settings_for_other_files,
            )
            self._other_history = load_history(self.repository, head, settings, self.progress)
        return self._other_history

    def with_history(
        self, history: History, *, committed: bool = False, alone: bool = False
    ) -> Code:
        """Measure the whole repository, so that a function's metrics are the same in any part."""
        if committed or self.commit:
            whole = committed_snapshot(self._measured(alone), history, self.progress)
        else:
            whole = work_tree_snapshot(
                self._measured(alone), history, self._checkout, self.progress
            )
        code = self._part(whole, history.settings, alone)
        if not code.scan.files and self._is_unknown_to_git(whole.scan, alone):
            message = tr("git tracks no source code in this folder.")
            raise InputError(message, kind="insufficient_data", place=self.repository.path)
        return code

    def earlier(self, code: Code, commit: str) -> Code:
        """Return the same code as it was at `commit`, with ages counted from the same day."""
        if not (code.snapshot and code.settings):
            return Code(self._scan_at(commit))
        measured, now = self._measured(code.is_alone), code.snapshot.now
        whole = snapshot_at(measured, commit, code.settings, self.progress, now)
        # A file that was renamed since is found among the others of its folder.
        return self._part(whole, code.settings, code.is_alone, with_neighbours=True)

    def _marked_by_content(self, base: str, scope: Scope) -> Iterator[str]:
        """Yield the files that were written code at `base`, and now look generated or minified."""
        repository = self.repository
        before = self._checkout.committed(base)
        if self.commit or repository.is_bare:
            after = self._checkout.committed(self.commit or repository.commit())
        else:
            after = self._checkout.work(lambda path: False)
        languages = {
            path: language
            for path in after.changed_from(before)
            if (language := language_of(path) or other_language_of(path))
            and not scope.why_left_out(path)
        }
        new = after.contents(repository, [path for path in languages if path in before.entries])
        kinds = {path: kind_of_content(new[path] or b"", languages[path]) for path in new}
        suspect = [path for path, kind in kinds.items() if kind in (GENERATED, MINIFIED)]
        for path, content in before.contents(repository, suspect).items():
            if not kind_of_content(content or b"", languages[path]):
                yield path

    def _measured(self, alone: bool) -> Repository:
        return self.repository if alone else self.repository.top()

    def _part(
        self, whole: Snapshot, settings: HistorySettings, alone: bool, with_neighbours: bool = False
    ) -> Code:
        folder = "" if alone else self.repository.prefix
        part = part_at(whole, folder, "" if with_neighbours else self.name, str(self.path))
        return Code(part.scan, part, settings, alone)

    def _scan_at(self, commit: str) -> Scan:
        scope = Scope(all_files=True) if self.name else self.scope
        scanned = scan_commit(self.repository, commit, scope, self.progress)
        return scanned.within("", self.name, str(self.path)) if commit == self.commit else scanned

    def _is_left_out(self, scope: Scope, head: str) -> bool:
        """Whether a scan of its folder would pass over the named file, by its path or content."""
        scope = replace(scope, other_files=not language_of(self.name))
        found = self.repository.blobs(head, self.repository.prefix + self.name)
        scanned = scan_blobs(
            self.repository, dict(zip([self.name], found.values(), strict=False)), scope
        )
        return bool(scanned.left_out or scope.why_left_out(self.name))

    def _is_unknown_to_git(self, whole: Scan, alone: bool) -> bool:
        """Whether the code is in an ignored folder, or is ignored itself."""
        path = ("" if alone else self.repository.prefix) + self.name
        ignored = (name for name, why in whole.left_out.items() if why == IGNORED)
        return any(path == name or (name[-1] == "/" and path.startswith(name)) for name in ignored)


def readable_repository(path: Path, scope: Scope) -> Repository:
    if not path.is_dir():
        message = tr("history is read for a folder, and this is one file. Give its folder.")
        raise InputError(message, kind="unsupported", place=path)
    repository = Repository.at(path)
    folders = (repository.git_folder, repository.top().path.resolve())
    if scope.ceiling and not all(folder.is_relative_to(scope.ceiling) for folder in folders):
        message = tr(
            "the repository begins outside the folder that may be read. Start from the "
            "repository's top folder."
        )
        raise InputError(message, kind="unsupported", place=path)
    return repository
