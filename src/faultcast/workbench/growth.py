"""The task behind the page of reliability growth."""

from typing import Any

from faultcast.reliability import growth as api
from faultcast.report.growth.page import growth_sections
from faultcast.trackers.api_pages import read_export
from faultcast.workbench.request import TaskRequest, TaskResult

_READING = ("layout", "column", "clock", "effort", "start", "end", "until", "by")
_SETTINGS = (
    *("target_faults", "target_intensity", "target_reliability", "mission", "confidence"),
    *("test_cost", "field_cost", "fix_cost", "risk_cost", "warranty"),
    *("horizon", "scores_at", "scores_window"),
)


def growth(request: TaskRequest) -> TaskResult:
    reading = _reading(request)
    result = api.assess(
        api.read_history(request.table(read_export), reading),
        **{name: request.text(name.replace("_", "-")) for name in _SETTINGS},
        allow_open=request.text("allow-open") == "yes",
        scores=request.scores(),
        day_first=reading.day_first,
        progress=request.progress,
    )
    return {"sections": growth_sections(result)}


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
    )
