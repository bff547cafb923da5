"""Score source code: choose the model, and measure what it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.changes import renames
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import lacks_history, shallow_warning
from faultcast.code.history.dates import date_of
from faultcast.code.history.state import History
from faultcast.code.metrics import table
from faultcast.code.metrics.scan import Scan
from faultcast.code.metrics.table import Level, metrics_frame
from faultcast.code.mining import BASELINE_RISK
from faultcast.code.mining_settings import from_labelling, is_of_whole_repository, window_of
from faultcast.code.snapshot import Snapshot
from faultcast.code.source import Code, Source
from faultcast.errors import InputError
from faultcast.messages import notice, tr, warning
from faultcast.progress import Progress, silent
from faultcast.scoring.model import Model
from faultcast.scoring.models import baseline_model, repository_model, starter_model
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.repository.ranking import MIN_CHANGES, score_snapshot, why_too_short
from faultcast.scoring.repository.reasons import code_reasons, fix_finder
from faultcast.scoring.since import changed_since, renamed
from faultcast.scoring.source_models import no_predictions, score_metrics
from faultcast.tables import halstead
from faultcast.tables.metric_names import key_of
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS

if TYPE_CHECKING:
    from faultcast.code.coverage.reader import Coverage

_FROM_CODE = {key_of(name) for name in (*table.METRICS, *table.FILE_ONLY, *halstead.DERIVED)}


@dataclass(frozen=True)
class SourceOptions:
    """`at` is a commit or a date, as of which to score. By default the work tree is scored."""

    level: Level | None = None
    since: str | None = None
    scope: Scope = field(default_factory=Scope)
    rule: FixRule = field(default_factory=FixRule)
    coverage: Sequence[Path] = ()
    at: str | None = None


def score_source(
    model: Model | RepositoryModel | None,
    path: Path,
    options: SourceOptions,
    progress: Progress = silent,
) -> Predictions:
    """With no model, use the repository model where there is history, and else the starter."""
    options = _as_trained(model, options) if isinstance(model, Model) else options
    options.rule.says_fix("")  # A faulty pattern is an error, and no reason to fall back.
    source = Source(path, options.scope, options.at, progress)
    base = None if options.since is None else source.compare_with(options.since)
    try:
        now, other_files = _measured(model, source, options)
    except InputError as error:
        if model is not None:
            raise
        text = tr("The starter model was used, because the repository model needs history.")
        why = notice(f"{text} {error}", kind="no_history")
        now, other_files = replace(source.without_history(), notes=[why]), lambda: None
        if not now.scan.files and now.scan.has_other_files:
            text = tr("Code that has no grammar can be scored only by its history.")
            raise InputError(f"{text} {error}", kind="insufficient_data") from None
    used = model or (repository_model() if now.snapshot else starter_model())
    is_by_file = options.level == "file" or not (options.level or now.scan.has_functions)
    others = other_files() if is_by_file else None
    level = options.level or ("file" if others and others.scan.files else "function")
    scanned = now.scan.with_other_files(others.scan) if others else now.scan
    codes = [now, *([others] if others else [])]
    scored = _compared(used, source, codes, level, base, options.coverage)
    if scored is None:
        message = (
            tr("There is no function to score. Try --level file.")
            if level != "file" and (scanned.files or (now.snapshot and scanned.has_other_files))
            else tr("There is no file to score.")
        )
        raise InputError(" ".join([*scanned.notes, message]), kind="insufficient_data")

    if not (model or now.snapshot) and level == "function":
        metrics = cache(partial(metrics_frame, now.scan, level))
        scored = replace(
            scored, reasons=lambda rows: code_reasons(metrics(), rows), has_quick_reasons=True
        )

    @cache
    def scored_other_files() -> Predictions | None:
        code = None if level == "file" else other_files()
        found = code and _compared(used, source, [code], "file", base)
        return found if found and len(found.frame) else None

    notes = [*source.notes, *scanned.notes, *(note for code in codes for note in code.notes)]
    return replace(
        scored,
        notes=[*notes, *scored.notes],
        left_out=scanned.left_out_by_reason,
        other_files=scored_other_files,
    )


def _compared(
    model: Model | RepositoryModel,
    source: Source,
    codes: Sequence[Code],
    level: Level,
    base: str | None,
    coverage: Sequence[Path] = (),
) -> Predictions | None:
    """Score `codes` as one list, with their coverage and their change since a commit."""
    parts = [_scored(model, code, level) for code in codes]
    scored, metrics = _joined(parts)
    if scored.frame.empty and base is None:
        return None
    snapshots = [code.snapshot.whole for code in codes if code.snapshot and code.scan.files]
    first, second = [*snapshots, None, None][:2]
    scored = replace(scored, model=model.origin, snapshot=first, other_snapshot=second)
    if coverage and len(scored.frame):
        from faultcast.scoring.untested import with_coverage

        scored = with_coverage(scored, _coverage(coverage, source, codes))
    if base is None:
        return scored
    before, metrics_before = _joined(
        [
            _scored(model, source.earlier(code, base), level, code.snapshot if len(rows) else None)
            for code, (_, rows) in zip(codes, parts, strict=True)
        ]
    )
    moved = renames(source.repository, base, source.commit)
    return changed_since(
        scored, metrics, renamed(before.frame, moved), renamed(metrics_before, moved), base
    )


def _coverage(reports: Sequence[Path], source: Source, codes: Sequence[Code]) -> "Coverage":
    """Match the reports with the whole repository, so that a function has one coverage too."""
    from faultcast.scoring.untested import coverage_of

    def matched(parts: Sequence[Code]) -> "Coverage":
        scanned = reduce(Scan.with_other_files, (code.scan for code in parts))
        changed_at = {p: t for c in parts if c.snapshot for p, t in c.snapshot.changed_at.items()}
        return coverage_of(reports, scanned, changed_at)

    wholes = [Code(c.snapshot.whole.scan, c.snapshot.whole) for c in codes if c.snapshot]
    if not wholes:
        return matched(codes)
    folder = "" if codes[0].is_alone else source.repository.prefix
    # A package's own report may fit several packages, and then the named folder settles it.
    can_settle = folder and not source.name
    try:
        whole = matched(wholes)
    except InputError as error:
        if can_settle and error.kind == "ambiguous":
            return matched(codes)
        raise
    part = whole.within(folder)
    is_ambiguous = any(getattr(note, "kind", "") == "ambiguous_coverage" for note in whole.notes)
    return matched(codes) if can_settle and is_ambiguous and not part.states else part


def _joined(parts: Sequence[tuple[Predictions, pd.DataFrame]]) -> tuple[Predictions, pd.DataFrame]:
    scores, metrics = zip(*([part for part in parts if len(part[1])] or parts[:1]), strict=True)
    return reduce(Predictions.followed_by, scores), pd.concat(metrics, ignore_index=True)


def _measured(
    model: Model | RepositoryModel | None, source: Source, options: SourceOptions
) -> tuple[Code, Callable[[], Code | None]]:
    """Return the source code, and a way to measure the files that have no grammar."""
    if not isinstance(model, Model):
        rule = replace(options.rule, version=model.manifest.fix_rule) if model else options.rule
        history = source.history(rule)
        notes = _history_notes(source, history)
        code = replace(source.with_history(history), notes=notes)
        return code, cache(partial(_other_files, source, history, code.scan))
    labelling = model.manifest.labelling
    if not (labelling and set(model.manifest.keys) - _FROM_CODE):
        return source.without_history(), lambda: None
    history = source.history(options.rule, needs_all=True)
    # A mined model scores what is committed, as in training, unless --since asks about edits.
    committed, alone = options.since is None, not is_of_whole_repository(labelling)
    return source.with_history(history, committed=committed, alone=alone), lambda: None


def _other_files(source: Source, history: History, scanned: Scan) -> Code | None:
    if not scanned.has_other_files:
        return None
    try:
        return source.with_history(source.other_history(history))
    except InputError as error:
        text = tr("The files that have no grammar were not scored.")
        return Code(Scan("", {}, {}), notes=[warning(f"{text} {error}", kind="no_other_files")])


def _scored(
    model: Model | RepositoryModel, code: Code, level: Level, reference: Snapshot | None = None
) -> tuple[Predictions, pd.DataFrame]:
    """Return the scores, and the metrics that they were made from."""
    unit, snapshot = model.manifest.level if isinstance(model, Model) else level, code.snapshot
    if snapshot and code.scan.files and len(metrics := snapshot.units(unit).frame):
        if isinstance(model, RepositoryModel):
            scored = score_snapshot(model, snapshot, level, reference)
            return replace(scored, notes=[*model.manifest.cautions]), metrics
        if key_of(BASELINE_RISK) in model.manifest.keys:
            risk = baseline_model().baseline_risk(snapshot, unit)
            metrics = metrics.assign(**{BASELINE_RISK: risk})
    else:
        metrics = metrics_frame(code.scan, unit, with_outside=not snapshot and level != unit)
    if isinstance(model, RepositoryModel):
        return no_predictions(), metrics
    scored = replace(score_metrics(model, metrics, level), notes=[*model.manifest.cautions])
    # A mined model foretells the fixes of a stretch of time, which `growth` has to know.
    if (days := window_of(model.manifest.labelling)) is not None:
        when = {AS_OF: date_of(snapshot.now)} if snapshot else {}
        scored = replace(scored, frame=scored.frame.assign(**when, **{WINDOW_DAYS: days}))
    fixes = fix_finder(snapshot, level) if snapshot else None
    return replace(scored, past_fixes=fixes), metrics


def _history_notes(source: Source, history: History) -> list[str]:
    """Say what weakens the repository model here, and refuse a history that it cannot use."""
    repository, histories = source.repository, [history]
    lacking = why_too_short(history)
    # Most of a project may be in a language that has no grammar.
    if lacking and len(history.changes) >= MIN_CHANGES:
        histories.append(source.other_history(history))
        lacking = why_too_short(histories[-1]) and lacking
    if lacking and repository.is_shallow:
        lacking = lacks_history()
    if lacking:
        raise InputError(lacking, kind="insufficient_data", place=repository.path)
    notes = [shallow_warning(repository)] if repository.is_shallow else []
    if not any(change.is_fix for one in histories for change in one.changes):
        message = tr(
            "no commit looks like a bug fix, so the ranking rests on changes and code alone, and "
            "the chances may be far too low. Say how fixes are marked with --fix-pattern or --bugs."
        )
        notes.append(warning(message, kind="no_fixes", place=repository.path))
    return notes


def _as_trained(model: Model, options: SourceOptions) -> SourceOptions:
    """Fill in the level, the scope and the rule for fixes that a model of tables was made with."""
    level = options.level or model.manifest.level
    if (model.manifest.level, level) == ("file", "function"):
        message = tr("it was trained on files, and cannot score functions.")
        raise InputError(message, kind="conflict", place=model.origin)
    if options.rule.pattern is not None:
        message = tr(
            "it keeps the rule for fixes that it was trained with. Leave out --fix-pattern."
        )
        raise InputError(message, kind="conflict", place=model.origin)
    rule, scope = from_labelling(model.manifest.labelling, options.rule.bug_ids, options.scope)
    return replace(options, level=level, rule=rule, scope=scope)
