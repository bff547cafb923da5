"""The history of every source line, as main-line commits are applied one by one."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from posixpath import dirname

from faultcast.code import cache
from faultcast.code.bundles import packed_fields, packed_rows, unpacked_fields, unpacked_rows
from faultcast.code.files.paths import GENERATED, MINIFIED, TEST, Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.history.change_features import ChangeFeatures, change_features
from faultcast.code.history.commits import PRODUCT, classifier, evidence_of
from faultcast.code.history.dates import YEAR
from faultcast.code.history.files import FileHistories, FileHistory, PackedHistory
from faultcast.code.history.lines import Line, apply_hunks, removed_lines
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff, Patch
from faultcast.code.history.records import Activity, Change

MASS_CHANGE_FILES = 50
"""A change to more files than this usually renames, reformats or relicenses."""

_MAX_SUBJECT_LENGTH = 120
# git abbreviates an id to no fewer digits than this.
_SHORT_ID = 7


@dataclass(frozen=True)
class HistorySettings:
    """ignored: the commits in `.git-blame-ignore-revs`.

    verdicts: in a history of other files, the `signal` of each change that also edits source code.
    """

    rule: FixRule = field(default_factory=FixRule)
    scope: Scope = field(default_factory=Scope)
    ignored: frozenset[str] = frozenset()
    verdicts: Mapping[str, str] = field(default_factory=dict)


class History:
    """`files` has each file that exists now, by its path in the whole repository.

    `change_features` has a row of `ChangeFeatures` for each of `changes`, laid end to end.
    """

    def __init__(self, settings: HistorySettings) -> None:
        self.settings = settings
        self.scope = settings.scope.from_top()
        self.classify = classifier(self.scope)
        self.changes: list[Change] = []
        self.files = FileHistories()
        self.change_features = array("f")
        self.now = 0
        self._folders: dict[str, Activity] = {}
        self._activity = Activity()
        self._blamed: set[int] = set()
        self._numbers: dict[str, int] = {}

    @property
    def settings_for_other_files(self) -> HistorySettings:
        """Files with no grammar get a history of their own, and so alter no metric here."""
        verdicts = {
            change.id: change.signal for change in self.changes if change.files and change.id
        }
        scope = replace(self.settings.scope, other_files=True)
        return replace(self.settings, scope=scope, verdicts=verdicts)

    def role_of(self, diff: FileDiff) -> str:
        """Return `PRODUCT`, or why a file of the next change is left out, by path or by content."""
        path = diff.path or diff.old_path or ""
        if (role := self.classify(path)) != PRODUCT:
            return role
        file = self.files.get(diff.old_path or "")
        kind = file.kind if file and diff.kind is None else diff.kind
        # A change cannot hide its edits to written code by marking that as generated.
        was_product = file is not None and not file.kind
        if kind in (GENERATED, MINIFIED) and (was_product or self.scope.keeps_generated(path)):
            return PRODUCT
        return kind or PRODUCT

    def apply(self, commit: Commit, patch: Patch, time: int) -> Change:
        """Add the next commit, which happened at `time`."""
        number, is_ignored = len(self.changes), self._is_ignored(commit)
        evidence = evidence_of(commit, patch, self.role_of)
        signal = "" if is_ignored else self._signal(commit, evidence)
        is_fix = bool(signal)
        roles = [self.role_of(d) if d.is_edited and not is_ignored else "" for d in patch.files]
        files = list(zip(patch.files, self._follow_paths(patch, number), strict=True))
        edits = [pair for pair, role in zip(files, roles, strict=True) if role == PRODUCT]
        features = ChangeFeatures()
        if edits:
            features = change_features(
                *(edits, self.changes, self._folders, self._activity),
                now=time,
                test_lines_added=evidence.test_lines_added,
                is_fix=is_fix,
            )
        self.change_features.extend(features)
        blames = [_origins(diff, file) if is_fix else set() for diff, file in edits]
        self._count(edits, blames, number, time, is_fix)

        unknown: Line = (number, number, frozenset())
        removed: list[Line] = []
        for diff, file in files:
            removed += removed_lines(file.lines, diff.hunks, unknown)
        is_mass = len(files) > MASS_CHANGE_FILES
        for (diff, file), role in zip(files, roles, strict=True):
            if role == TEST:
                file.test_edits.append(number)
            if diff.path is not None:
                file.blob, file.kind = diff.blob, file.kind if diff.kind is None else diff.kind
                apply_hunks(
                    file.lines, diff.hunks, number, removed, is_ignored=is_ignored, is_mass=is_mass
                )
        change = Change(
            *(commit.id, commit.time, time),
            author=None if commit.is_bot else commit.author,
            is_imported=bool(commit.namespace),
            is_fix=is_fix,
            files=len(edits),
            has_tests=evidence.test_lines_added > 0,
            subject=commit.subject[:_MAX_SUBJECT_LENGTH] if is_fix else "",
            blames=sorted(set().union(*blames)),
            names=self._named(commit, is_fix),
            signal=signal,
        )
        for name in (commit.id, *(name for name, _ in commit.merged)):
            self._numbers[name[:_SHORT_ID]] = number
        self.changes.append(change)
        self.now = max(self.now, time)
        return change

    def packed(self) -> bytes:
        facts = [self.changes, self._folders, self._activity, sorted(self._blamed), self._numbers]
        heading = packed_fields([cache.packed(facts), self.change_features.tobytes()])
        return packed_rows(
            dict(zip(self.files, self.files.packed(self.files), strict=True)), heading
        )

    @classmethod
    def unpacked(cls, settings: HistorySettings, stored: bytes) -> "History":
        heading, files = unpacked_rows(stored, PackedHistory)
        facts, features = unpacked_fields(heading)
        changes, folders, activity, blamed, numbers = cache.unpacked(facts)
        history = cls(settings)
        history.changes, history.files = list(map(Change._make, changes)), FileHistories(files)
        history.change_features.frombytes(features)
        history.now = max((change.time for change in history.changes), default=0)
        history._folders = {path: Activity(*counts) for path, counts in folders.items()}
        history._activity, history._blamed = Activity(*activity), set(blamed)
        history._numbers = numbers
        return history

    def _is_ignored(self, commit: Commit) -> bool:
        ignored = self.settings.ignored
        is_all_ignored = bool(commit.merged) and all(name in ignored for name, _ in commit.merged)
        return commit.id in ignored or is_all_ignored

    def _signal(self, commit: Commit, evidence: FixEvidence) -> str:
        """Name what makes the change a fix, if anything does."""
        rule = self.settings.rule
        if commit.id in self.settings.verdicts:
            return self.settings.verdicts[commit.id] * (0 < evidence.files <= rule.most_files)
        # The first version of the rule judged each commit of a branch by itself.
        messages = (evidence.message, *(evidence.merged_messages if rule.version == 1 else ()))
        signals = (rule.signal(evidence._replace(message=message)) for message in messages)
        return next(filter(None, signals), "")

    def _named(self, commit: Commit, is_fix: bool) -> list[int]:
        """Return the changes that a commit names as faulty, unless the user's rule objects."""
        rule = self.settings.rule
        if not is_fix and (rule.pattern is not None or rule.bug_ids):
            return []
        starts = {name[:_SHORT_ID] for name in commit.names}
        return sorted({self._numbers[start] for start in starts if start in self._numbers})

    def _follow_paths(self, patch: Patch, number: int) -> list[FileHistory]:
        """Return each diff's file, and keep it under its new path. Two files may swap names."""
        files = [self.files.take(d.old_path or "") or FileHistory(number) for d in patch.files]
        for diff, file in zip(patch.files, files, strict=True):
            if diff.path is not None:
                self.files.put(diff.path, file)
        return files

    def _count(
        self,
        edits: list[tuple[FileDiff, FileHistory]],
        blames: list[set[int]],
        number: int,
        time: int,
        is_fix: bool,
    ) -> None:
        """Add the change to the activity of its files, its folders and the repository."""
        by_folder: dict[str, set[int]] = {}
        for (diff, file), origins in zip(edits, blames, strict=True):
            young = {origin for origin in origins if time - self.changes[origin].time <= YEAR}
            by_folder.setdefault(dirname(diff.path or ""), set()).update(young)
            file.edits.append((number, diff.added, diff.removed))
            file.activity = file.activity.at(time, 1, is_fix, len(young))
        for path, young in by_folder.items():
            self._folders[path] = self._folders.get(path, Activity()).at(
                time, 1, is_fix, len(young)
            )
        if edits:
            first_blamed = set().union(*by_folder.values()) - self._blamed
            self._blamed |= first_blamed
            self._activity = self._activity.at(time, 1, is_fix, len(first_blamed))


def _origins(diff: FileDiff, file: FileHistory) -> set[int]:
    """Return the changes that wrote the lines which the diff replaces, as in the SZZ algorithm."""
    return {
        origin
        for hunk in diff.hunks
        if not hunk.is_reformatting
        for _, origin, _ in file.lines[hunk.start : hunk.start + hunk.removed]
    }
