"""The task behind the page of reliability growth."""

from pathlib import Path
from typing import Any

from faultcast.reliability import growth as api
from faultcast.reliability.growth.forecast.options import SCHNEIDEWIND
from faultcast.report.growth.page import growth_report, growth_sections
from faultcast.tables import ReadOptions
from faultcast.tables.table import Table
from faultcast.trackers.exports import read_exports, renamed
from faultcast.workbench.request import TaskRequest, TaskResult

_READING = ("layout", "column", "clock", "effort", "start", "end", "until", "by")
_SETTINGS = (
    *("target_faults", "target_intensity", "target_reliability", "mission", "confidence"),
    *("test_cost", "field_cost", "fix_cost", "risk_cost", "warranty"),
    *("horizon", "scores_at", "scores_window", "max_open", "model", "intervals"),
)


def growth(request: TaskRequest) -> TaskResult:
    """Assess a history, and say what it holds, so that the page offers the fields that apply."""
    assessed = _assessed(request)
    history = assessed.history
    holds = {
        "tracker": history.tracker is not None,
        "tests": history.tests is not None,
        "dates": history.clock.first_day is not None,
        "fixes": history.tracker is not None or history.fixed is not None,
    }
    return {"sections": growth_sections(assessed), "holds": holds}


def growth_models(request: TaskRequest) -> TaskResult:
    """Return the models to choose from. Schneidewind's need a setting that the page lacks."""
    return {"names": [name for name in api.model_names() if name not in SCHNEIDEWIND]}


def growth_page(request: TaskRequest) -> TaskResult:
    """Return the page that `growth --report` writes."""
    return {"text": growth_report(_assessed(request))}


def _assessed(request: TaskRequest) -> api.Growth:
    reading = _reading(request)
    typed: dict[str, Any] = {name: request.text(name.replace("_", "-")) for name in _SETTINGS}
    return api.assess(
        api.read_history(_table(request), reading, progress=request.progress),
        **typed,
        allow_open=request.text("allow-open") == "yes",
        require_sufficiency=request.text("require-sufficiency") == "yes",
        scores=request.scores(),
        day_first=reading.day_first,
        progress=request.progress,
    )


def _table(request: TaskRequest) -> Table:
    """Read the upload, with any further parts of it in the field `more`."""
    with request.further_uploads() as parts:

        def read(path: Path, options: ReadOptions) -> Table:
            files = [path, *parts]
            return renamed(read_exports(files, options), {str(file): file.name for file in files})

        return request.table(read)


def _reading(request: TaskRequest) -> api.HistoryOptions:
    texts: dict[str, Any] = {key: request.text(key) for key in _READING}
    if effort := texts["effort"]:
        # It names a column, or for a tracker a file, where a dash would be standard input.
        path = request.folder.inside(effort)
        texts["effort"] = str(path) if path.exists() or effort == "-" else effort
    return api.HistoryOptions(
        **texts,
        day_first={"day": True, "month": False}.get(request.text("day-first") or ""),
        types=request.texts("type"),
        resolutions=request.texts("resolution"),
        versions=request.texts("in-version"),
        components=request.texts("component"),
        blocking=request.texts("blocking"),
        whole_export=request.text("whole-export") == "yes",
    )
