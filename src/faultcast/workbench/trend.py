"""The task of the Trend page: a repository's fixes and risk over time."""

from dataclasses import replace
from typing import Any

from faultcast.api import trends
from faultcast.errors import InputError
from faultcast.messages import naming_flags, reworded, tr
from faultcast.report.trend.page import trend_sections
from faultcast.workbench.request import TaskRequest, TaskResult


@naming_flags
def trend(request: TaskRequest) -> TaskResult:
    folder, export = request.folder, request.text("bugs")
    counts = request.numbers(months="months", top="top", depth="depth")
    for flag, count in counts.items():
        if not count.is_integer():
            message = tr("--{flag} must be a whole number; got {count:g}.", flag=flag, count=count)
            raise InputError(message)
    whole: dict[str, Any] = {name: int(count) for name, count in counts.items()}
    result = trends.trend(
        folder.inside(request.text("folder") or "."),
        **whole,
        level="file" if request.text("level") else None,
        exclude=request.texts("exclude"),
        fix_pattern=request.text("fix-pattern"),
        bugs=export and folder.inside(export),
        ceiling=folder.root,
        progress=request.progress,
    )

    def shortened(text: str) -> str:
        return folder.shortened(text).replace(str(folder.root), ".")

    notes = [reworded(note, shortened) for note in result.notes]
    return {"sections": trend_sections(replace(result, notes=notes))}
