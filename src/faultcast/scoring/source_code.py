"""Score source code: choose the model, and measure what it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from faultcast.code.current_snapshot import snapshot_at, work_tree_snapshot
from faultcast.code.files.paths import Scope
from faultcast.code.git.changes import fork_point, renames
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository, lacks_history, shallow_warning
from faultcast.code.history.dates import date_of
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.state import History
from faultcast.code.metrics import table
from faultcast.code.metrics.scan import Scan, scan, scan_commit
from faultcast.code.metrics.table import Level, metrics_frame
from faultcast.code.mining import BASELINE_RISK, require_full_history
from faultcast.code.mining_settings import from_labelling, window_of
from faultcast.code.snapshot import Snapshot
from faultcast.errors import InputError
from faultcast.messages import notice, tr, warning
from faultcast.progress import Progress, silent
from faultcast.scoring.model import Model
from faultcast.scoring.models import baseline_model, repository_model, starter_model
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.repository.ranking import score_snapshot, why_too_short
from faultcast.scoring.repository.reasons import code_reasons, past_fixes
from faultcast.scoring.since import changed_since, renamed
from faultcast.scoring.source_models import no_predictions, score_metrics
from faultcast.tables import halstead
from faultcast.tables.metric_names import key_of
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS

_FROM_CODE = {key_of(name) for name in (*table.METRICS, *table.FILE_ONLY, *halstead.DERIVED)}


@dataclass(frozen=True)
class SourceOptions:
    level: Level | None = None
    since: str | None = None
    scope: Scope = field(default_factory=Scope)
    bug_ids: tuple[str, ...] = ()
    coverage: Sequence[Path] = ()
    fix_pattern: str | None = None


@dataclass(frozen=True, eq=False)
class _Scored:
    """`at` scores an earlier commit in the same way, and returns its scores and metrics."""

    predictions: Predictions
    metrics: pd.DataFrame
    scan: Scan
    at: Callable[[str], tuple[pd.DataFrame, pd.DataFrame]]
    snapshot: Snapshot | None = None


def score_source(
    model: Model | RepositoryModel | None,
    path: Path,
    options: SourceOptions,
    progress: Progress = silent,
) -> Predictions:
    """With no model, use the repository model where there is history, and else the starter."""
    if isinstance(model, Model):
        has_history = model.manifest.labelling and not _FROM_CODE.issuperset(model.manifest.keys)
        scored = (_with_mined_model if has_history else _by_code)(model, path, options, progress)
    else:
        scored = _with_repository_model(model, path, options, progress)
    predictions = scored.predictions
    predictions = replace(predictions, notes=[*scored.scan.notes, *predictions.notes])
    if predictions.frame.empty and options.since is None:
        is_by_function = options.level != "file" and bool(scored.scan.files)
        message = (
            tr("There is no function to score. Try --level file.")
            if is_by_function
            else tr("There is no file to score.")
        )
        raise InputError(f"{' '.join(scored.scan.notes)} {message}", kind="insufficient_data")
    if options.coverage and len(predictions.frame):
        from faultcast.scoring.untested import coverage_of, with_coverage

        changed_at = scored.snapshot.changed_at if scored.snapshot else {}
        coverage = coverage_of(options.coverage, scored.scan, changed_at)
        predictions = with_coverage(predictions, coverage)
    if options.since is None:
        return predictions
    repository = _repository_of(path)
    base = fork_point(repository, options.since)
    moved = renames(repository, base)
    scores, metrics = (renamed(frame, moved) for frame in scored.at(base))
    return changed_since(predictions, scored.metrics, scores, metrics, base)


def _with_repository_model(
    model: RepositoryModel | None, path: Path, options: SourceOptions, progress: Progress
) -> _Scored:
    rule = FixRule(options.fix_pattern, options.bug_ids)
    if model is not None:
        rule = replace(rule, version=model.manifest.fix_rule)
    rule.says_fix("")  # A faulty pattern is an error, and no reason to fall back.
    try:
        repository, history = _long_history(path, rule, options.scope, progress)
    except InputError as error:
        if model is not None:
            raise
        return _with_the_starter(error, path, options, progress)
    loaded, level = model or repository_model(), options.level or "function"
    notes = _history_notes(repository, history)
    now = work_tree_snapshot(repository, history, progress)

    def scored(snapshot: Snapshot, reference: Snapshot | None = None) -> Predictions:
        is_empty = not snapshot.scan.files or snapshot.units(level).frame.empty
        return no_predictions() if is_empty else score_snapshot(loaded, snapshot, level, reference)

    def at(commit: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        then = snapshot_at(repository, commit, history.settings, progress, now.now)
        reference = now if len(predictions.frame) else None
        return scored(then, reference).frame, metrics_frame(then.scan, level)

    predictions = replace(scored(now), notes=notes, model=loaded.origin)
    metrics = now.units(level).frame if len(predictions.frame) else metrics_frame(now.scan, level)
    return _Scored(predictions, metrics, now.scan, at, now)


def _long_history(
    path: Path, rule: FixRule, scope: Scope, progress: Progress
) -> tuple[Repository, History]:
    repository = readable_repository(path, scope)
    head = repository.commit()
    settings = history_settings(repository, head, rule, scope)
    history = load_history(repository, head, settings, progress)
    lacking = why_too_short(history)
    if not any(name.startswith(repository.prefix) for name in history.files):
        lacking = tr("git tracks no source code in this folder.")
    elif lacking and repository.is_shallow:
        lacking = lacks_history()
    if lacking:
        raise InputError(lacking, kind="insufficient_data", place=path)
    return repository, history


def _history_notes(repository: Repository, history: History) -> list[str]:
    notes: list[str] = []
    if repository.is_shallow:
        notes.append(shallow_warning(repository))
    if not any(change.is_fix for change in history.changes):
        message = tr(
            "no commit looks like a bug fix, so the ranking rests on changes and code alone, and "
            "the chances may be far too low. Say how fixes are marked with --fix-pattern or --bugs."
        )
        notes.append(warning(message, kind="no_fixes", place=repository.path))
    return notes


def _with_the_starter(
    why: InputError, path: Path, options: SourceOptions, progress: Progress
) -> _Scored:
    without_history = replace(options, bug_ids=(), fix_pattern=None)
    scored = _by_code(starter_model(), path, without_history, progress)
    text = tr("The starter model was used, because the repository model needs history.")
    notes = [notice(f"{text} {why}", kind="no_history"), *scored.predictions.notes]
    predictions = replace(scored.predictions, notes=notes)
    if options.level != "file":
        predictions = replace(
            predictions,
            reasons=lambda rows: code_reasons(scored.metrics, rows.tolist()),
            has_quick_reasons=True,
        )
    return replace(scored, predictions=predictions)


def _by_code(model: Model, path: Path, options: SourceOptions, progress: Progress) -> _Scored:
    level, (_, scope) = _level(model, options), _labelling(model, options)

    def measured(scanned: Scan) -> pd.DataFrame:
        unit = model.manifest.level
        return metrics_frame(scanned, unit, with_outside=level != unit)

    def at(commit: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        wanted = scope if path.is_dir() else Scope(all_files=True)
        metrics = measured(scan_commit(_repository_of(path), commit, wanted, progress))
        return score_metrics(model, metrics, level).frame, metrics

    scanned = scan(path, scope, progress)
    metrics = measured(scanned)
    return _Scored(_stated(score_metrics(model, metrics, level), model), metrics, scanned, at)


def _with_mined_model(
    model: Model, path: Path, options: SourceOptions, progress: Progress
) -> _Scored:
    level, (rule, scope) = _level(model, options), _labelling(model, options)
    repository = readable_repository(path, scope)
    head, unit = repository.commit(), model.manifest.level
    require_full_history(repository)
    settings = history_settings(repository, head, rule, scope)

    def measured(snapshot: Snapshot) -> pd.DataFrame:
        if not snapshot.scan.files or snapshot.units(unit).frame.empty:
            return metrics_frame(snapshot.scan, unit)
        frame = snapshot.units(unit).frame
        if key_of(BASELINE_RISK) not in model.manifest.keys:
            return frame
        return frame.assign(**{BASELINE_RISK: baseline_model().baseline_risk(snapshot, unit)})

    def at(commit: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        metrics = measured(snapshot_at(repository, commit, settings, progress, now.now))
        return score_metrics(model, metrics, level).frame, metrics

    if options.since is None:
        now = snapshot_at(repository, head, settings, progress)
    else:  # What is about to be committed is just what --since is there to judge.
        history = load_history(repository, head, settings, progress)
        now = work_tree_snapshot(repository, history, progress)
    metrics = measured(now)
    predictions = _stated(score_metrics(model, metrics, level), model, {AS_OF: date_of(now.now)})
    predictions = replace(predictions, past_fixes=lambda row: past_fixes(now, level, row))
    return _Scored(predictions, metrics, now.scan, at, now)


def _level(model: Model, options: SourceOptions) -> Level:
    level = options.level or model.manifest.level
    if (model.manifest.level, level) == ("file", "function"):
        message = tr("it was trained on files, and cannot score functions.")
        raise InputError(message, kind="conflict", place=model.origin)
    return level


def _labelling(model: Model, options: SourceOptions) -> tuple[FixRule, Scope]:
    if options.fix_pattern is not None:
        message = tr(
            "it keeps the rule for fixes that it was trained with. Leave out --fix-pattern."
        )
        raise InputError(message, kind="conflict", place=model.origin)
    return from_labelling(model.manifest.labelling, options.bug_ids, options.scope)


def _stated(scored: Predictions, model: Model, when: dict[str, str] | None = None) -> Predictions:
    """A mined model foretells the fixes of a stretch of time, which `growth` has to know."""
    days = window_of(model.manifest.labelling)
    window = {} if days is None else {**(when or {}), WINDOW_DAYS: days}
    frame = scored.frame.assign(**window)
    return replace(scored, frame=frame, notes=[*model.manifest.cautions], model=model.origin)


def _repository_of(path: Path) -> Repository:
    return Repository.at(path if path.is_dir() else path.parent)


def readable_repository(path: Path, scope: Scope) -> Repository:
    if not path.is_dir():
        message = tr("history is read for a folder, and this is one file. Give its folder.")
        raise InputError(message, kind="unsupported", place=path)
    repository = Repository.at(path)
    if scope.ceiling and not repository.git_folder.is_relative_to(scope.ceiling):
        message = tr(
            "the repository begins outside the folder that may be read. Start from the "
            "repository's top folder."
        )
        raise InputError(message, kind="unsupported", place=path)
    return repository
