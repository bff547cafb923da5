"""Choose the code that a trend covers: that which has a grammar, or else the other files."""

from dataclasses import dataclass, replace

from faultcast.code.files.paths import Scope
from faultcast.code.files.work_tree import placed
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.state import HistorySettings
from faultcast.code.metrics.scan import Scan, scan_commit
from faultcast.code.metrics.table import Level
from faultcast.messages import notice, tr
from faultcast.progress import Progress

_LEAST_SHARE_WITH_A_GRAMMAR = 0.2


@dataclass(frozen=True)
class Covered:
    """`settings` are for the whole repository, even if the trend is of one folder."""

    settings: HistorySettings
    level: Level
    notes: list[str]

    @property
    def complexity_metric(self) -> str:
        """Without a grammar, no branch is counted."""
        return "loc" if self.settings.scope.other_files else "cyclomatic_complexity"


def covered_code(
    repository: Repository,
    head: str,
    level: Level | None,
    rule: FixRule,
    scope: Scope,
    progress: Progress,
) -> Covered:
    """Each kind of file has a history of its own, and a trend makes one pass."""
    whole, scope = repository.top(), placed(scope, repository, head)
    settings = history_settings(whole, head, rule, replace(scope, root=""))
    parsed = scan_commit(repository, head, scope, progress)
    if not parsed.has_other_files:
        return Covered(settings, level or "function", [])
    others = scan_commit(repository, head, replace(scope, other_files=True), progress)
    share = _lines(parsed) / (_lines(parsed) + _lines(others) or 1)
    if others.files and share < _LEAST_SHARE_WITH_A_GRAMMAR and level != "function":
        text = tr("Most of the code has no grammar, so the trend covers only those files.")
        settings = load_history(whole, head, settings, progress).settings_for_other_files
        return Covered(settings, "file", [notice(text, kind="left_out")])
    text = tr("Files with no grammar are left out: {share:.0%} of the lines.", share=1 - share)
    return Covered(
        settings, level or "function", [notice(text, kind="left_out")] * bool(others.files)
    )


def _lines(scan: Scan) -> int:
    return sum(file.whole.loc for file in scan.files.values())
