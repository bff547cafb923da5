"""The tasks of the Defects page: score a folder or a table, and back-test a repository."""

from dataclasses import replace
from io import StringIO
from pathlib import Path
from typing import Any

import faultcast
from faultcast.api.scoring import predict
from faultcast.errors import InputError
from faultcast.messages import naming_flags, reworded, tr
from faultcast.report.risk.backtest import backtest_sections
from faultcast.report.risk.page import risk_view
from faultcast.scoring.predictions import Predictions
from faultcast.tables.provenance import AS_OF, WINDOW_DAYS
from faultcast.tables.writing import print_csv
from faultcast.workbench.request import TaskRequest, TaskResult

_EXAMPLE = Path(faultcast.__file__).resolve().parent / "tables"
# What the other pages read of the scores.
_SENT = ("module", "path", "expected_faults", "expected_fixes", AS_OF, WINDOW_DAYS)


def folders(request: TaskRequest) -> TaskResult:
    return {**request.folder.listing(), "is_repository": (request.folder.root / ".git").exists()}


def defects(request: TaskRequest) -> TaskResult:
    scored = _scored(request)
    sections, treemap = risk_view(scored, explain=True)
    return {
        "sections": sections,
        "treemap": treemap,
        "scores": scored.frame.filter(_SENT).to_dict("records"),
        "scored_with": tr("Scored with {model}", model=request.folder.shortened(scored.model)),
        "has_backtest": "expected_fixes" in scored.frame,
    }


def defects_file(request: TaskRequest) -> TaskResult:
    text = StringIO()
    print_csv(_scored(request).frame, text)
    return {"text": text.getvalue()}


@naming_flags
def defects_backtest(request: TaskRequest) -> TaskResult:
    if not request.text("folder"):
        message = tr("A back-test needs a git repository and a repository model.")
        raise InputError(message, kind="unsupported")
    (source, options), has_coverage = _source(request), bool(_reports(request))
    tested = faultcast.backtest(source, model=_model(request), progress=request.progress, **options)
    [(_, blocks)] = backtest_sections(tested.figures)
    if has_coverage:
        blocks = [*blocks, tr("The back-test leaves coverage out, since last year's is not known.")]
    return {"sections": [(tr("How well the ranking did last year"), blocks)]}


@naming_flags
def _scored(request: TaskRequest) -> Predictions:
    percent = request.number("budget", "%")
    budget = None if percent is None else f"{percent:g}%"
    common = {"model": _model(request), "budget": budget, "coverage": _reports(request)}
    common["progress"] = request.progress
    if request.fields.get("file"):
        columns = {"id": request.text("id"), "ignore": request.texts("ignore")}
        imputes = bool(request.text("impute-missing"))
        return predict(request.table(), impute_missing=imputes, **columns, **common)
    (source, options), folder = _source(request), request.folder
    scored = predict(source, **options, **common)

    def shortened(text: str) -> str:
        if source == _EXAMPLE:
            return text.replace(str(source), "faultcast/tables")
        return folder.shortened(text).replace(str(folder.root), ".")

    # That the example has no history is nothing that the user could mend.
    hidden = "no_history" if source == _EXAMPLE else None
    notes = [note for note in scored.notes if getattr(note, "kind", "") != hidden]
    return replace(scored, notes=[reworded(note, shortened) for note in notes])


def _model(request: TaskRequest) -> Any:
    """Return a shipped model's name, unless a file has that name, or else a path in the folder."""
    name = request.text("model")
    if name in ("starter", "repository") and not (request.folder.root / name).is_file():
        return name
    return name and request.folder.inside(name)


def _reports(request: TaskRequest) -> list[Path]:
    return [*map(request.folder.inside, request.texts("coverage"))]


def _source(request: TaskRequest) -> tuple[Path, dict[str, Any]]:
    """Return the chosen folder, or else a part of faultcast, and how to read it."""
    folder, name, export = request.folder, request.text("folder"), request.text("bugs")
    level = request.text("level")
    return folder.inside(name) if name else _EXAMPLE, {
        "exclude": request.texts("exclude"),
        **({"include": included} if (included := request.texts("include")) else {}),
        "all_files": bool(request.text("all-files")),
        "ceiling": folder.root if name else _EXAMPLE,
        "fix_pattern": request.text("fix-pattern"),
        "bugs": export and folder.inside(export),
        # Version 0.2 sent "yes" for a row a file.
        **({"level": "file" if level == "yes" else level} if level else {}),
    }
