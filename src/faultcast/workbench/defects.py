"""The work behind the pages of defects and of experiments."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import faultcast
from faultcast.errors import InputError
from faultcast.report.comparison import comparison_sections, stored_scores
from faultcast.report.page import Callout, Section
from faultcast.report.risk import risk_sections
from faultcast.scoring import load_model
from faultcast.scoring.source import SourceOptions, score_source
from faultcast.scoring.starter import starter_model
from faultcast.workbench.asking import Asking

_EXAMPLE = Path(faultcast.__file__).parent / "tables"
_MOST_RUNS = 20


def folders(asking: Asking) -> dict[str, Any]:
    return asking.folder.listing()


def defects(asking: Asking) -> dict[str, Any]:
    """Of an uploaded table, a folder, or else a part of faultcast's own source."""
    name, place, budget = asking.text("model"), asking.text("folder"), asking.number("budget")
    if budget is not None and not 0 < budget <= 100:
        raise InputError(f"--budget must be from 0 to 100; got {budget:g}.")
    model = load_model(asking.folder.inside(name)) if name else starter_model()
    if asking.fields.get("file"):
        with asking.upload() as path:
            scored = model.scored(path, progress=asking.progress)
            scored.notes[:] = [own.replace(str(path), path.name) for own in scored.notes]
    else:
        source = asking.folder.inside(place) if place else _EXAMPLE
        scored = score_source(model, source, SourceOptions(), asking.progress)
        here = str(source if place else source.parent.parent)
        scored.notes[:] = [own.replace(here, place or "…") for own in scored.notes]
    frame = scored.frame
    faults = frame.groupby("path" if "path" in frame else "module")["expected_faults"].sum()
    scored = scored.within_budget(budget / 100) if budget else scored
    return {"sections": risk_sections(scored, explain=True), "scores": [*faults.round(6).items()]}


def experiments(asking: Asking) -> dict[str, Any]:
    try:
        if find_spec("mlflow") is None:
            raise InputError(
                "Tracked runs need the training libraries: pip install 'faultcast[train]'"
            )
        asking.progress("Reading runs", 0, 1)
        from faultcast.training.tracking.comparison import compare

        runs = compare(None, asking.text("by") or "roc_auc", _MOST_RUNS, with_curves=True)
    except InputError as error:
        example = stored_scores(starter_model().manifest.scores or {})
        sections: list[Section] = [
            ("An example: the starter model", [Callout(str(error)), example])
        ]
        return {"sections": sections}
    return {"sections": comparison_sections(runs)}
