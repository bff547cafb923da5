"""The tasks of the Defects page: score a folder or a table, and back-test a repository."""

from dataclasses import replace
from io import StringIO
from pathlib import Path

from faultcast import tables
from faultcast.code.files.paths import Scope
from faultcast.code.git.bug_ids import read_bug_ids_with_notes
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.metrics.table import Level
from faultcast.errors import InputError
from faultcast.evaluation.backtest import backtest
from faultcast.messages import reworded, tr
from faultcast.report.risk.backtest import backtest_sections
from faultcast.report.risk.page import risk_view
from faultcast.scoring import Model, load_model
from faultcast.scoring.models import repository_model, starter_model
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.source_code import SourceOptions, readable_repository, score_source
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS
from faultcast.tables.writing import print_csv
from faultcast.workbench.request import TaskRequest, TaskResult

_EXAMPLE = Path(tables.__file__).parent


def folders(request: TaskRequest) -> TaskResult:
    return {**request.folder.listing(), "is_repository": (request.folder.root / ".git").exists()}


def defects(request: TaskRequest) -> TaskResult:
    scored = _scored(request)
    sections, treemap = risk_view(scored, explain=True)
    # The other pages get the scores summed by file, which fit in the browser's storage.
    frame = scored.frame.assign(module=scored.frame.get("path", scored.frame["module"]))
    keys = [column for column in ("module", AS_OF, WINDOW_DAYS) if column in frame]
    faults = frame.groupby(keys, as_index=False)["expected_faults"].sum().round(6)
    return {
        "sections": sections,
        "treemap": treemap,
        "scores": faults.to_dict("records"),
        "scored_with": tr("Scored with {model}", model=request.folder.shortened(scored.model)),
        "has_backtest": "expected_fixes" in frame,
    }


def defects_file(request: TaskRequest) -> TaskResult:
    text = StringIO()
    print_csv(_scored(request).frame, text)
    return {"text": text.getvalue()}


def defects_backtest(request: TaskRequest) -> TaskResult:
    model = _model(request) or repository_model()
    if not isinstance(model, RepositoryModel) or not request.text("folder"):
        message = tr("A back-test needs a git repository and a repository model.")
        raise InputError(message, kind="unsupported")
    source, options, _ = _source(request)
    figures = backtest(
        model,
        readable_repository(source, options.scope),
        options.level or "function",
        FixRule(options.fix_pattern, options.bug_ids, version=model.manifest.fix_rule),
        options.scope,
        request.progress,
    )
    [(_, blocks)] = backtest_sections(figures)
    return {"sections": [(tr("How well the ranking did last year"), blocks)]}


def _scored(request: TaskRequest) -> Predictions:
    budget = request.number("budget", "%")
    if budget is not None and not 0 < budget <= 100:
        raise InputError(
            tr("--budget must be above 0 and at most 100; got {share:g}.", share=budget)
        )
    score = _score_table if request.fields.get("file") else _score_folder
    scored = score(_model(request), request)
    return scored.within_budget(budget / 100) if budget else scored


def _model(request: TaskRequest) -> Model | RepositoryModel | None:
    """As in the commands, a shipped model's name gives way to a file of that name."""
    if (name := request.text("model")) is None:
        return None
    if name in ("starter", "repository") and not (request.folder.root / name).is_file():
        return starter_model() if name == "starter" else repository_model()
    path = request.folder.inside(name)
    return load_model(path)


def _score_table(model: Model | RepositoryModel | None, request: TaskRequest) -> Predictions:
    if isinstance(model, RepositoryModel):
        message = tr("This --model scores git repositories, and not tables. Choose another.")
        raise InputError(message, kind="unsupported")
    model = model or starter_model()
    scored = model.scored(
        request.table(),
        id=request.text("id"),
        ignore=request.texts("ignore"),
        impute_missing=bool(request.text("impute-missing")),
        progress=request.progress,
    )
    return replace(scored, model=model.origin)


def _score_folder(model: Model | RepositoryModel | None, request: TaskRequest) -> Predictions:
    source, options, notes = _source(request)
    scored = score_source(model, source, options, request.progress)
    name = request.text("folder") or "faultcast/tables"

    def shortened(text: str) -> str:
        return text.replace(str(source), name) if source == _EXAMPLE else _relative(text, request)

    # That the example has no history is nothing that the user could mend.
    hidden = "no_history" if source == _EXAMPLE else None
    notes += [note for note in scored.notes if getattr(note, "kind", "") != hidden]
    return replace(scored, notes=[reworded(note, shortened) for note in notes])


def _relative(text: str, request: TaskRequest) -> str:
    return request.folder.shortened(text).replace(str(request.folder.root), ".")


def _source(request: TaskRequest) -> tuple[Path, SourceOptions, list[str]]:
    """Return the chosen folder, or else a part of faultcast, how to read it, and notes on that."""
    folder, name, export = request.folder, request.text("folder"), request.text("bugs")
    source = folder.inside(name) if name else _EXAMPLE
    scope = Scope(
        request.texts("exclude"),
        bool(request.text("all-files")),
        ceiling=folder.root if name else _EXAMPLE,
    )
    level: Level | None = "file" if request.text("level") else None
    bug_ids, notes = read_bug_ids_with_notes(str(folder.inside(export))) if export else ((), ())
    options = SourceOptions(
        level,
        scope=scope,
        bug_ids=bug_ids,
        coverage=[*map(folder.inside, request.texts("coverage"))],
        fix_pattern=request.text("fix-pattern"),
    )
    return source, options, [*notes]
