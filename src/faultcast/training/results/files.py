"""The files that a run leaves in its folder."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from faultcast.errors import InputError
from faultcast.evaluation.curves import Curves
from faultcast.messages import tr
from faultcast.model.archive import TABLE_FILE
from faultcast.tables.writing import undefused, write_csv, write_json, write_text
from faultcast.training.results.cross_validation import Assessment

MODEL = TABLE_FILE
SUMMARY = "summary.json"
PROMOTION = "promotion.json"
SCORES, MONITORING = "scores", "monitoring"
RUN = "run.json"
METRICS = "metrics.json"
PREDICTIONS = "predictions.csv"
CURVES = "curves.json"
RELIABILITY = "reliability.json"
REPORT = "report.html"
_OTHER_PREDICTIONS = tuple(
    f"predictions-{protocol}.csv"
    for protocol in ("grouped", "leave-one-project-out", "next-release")
)
ALL = (METRICS, PREDICTIONS, *_OTHER_PREDICTIONS, CURVES, RELIABILITY, REPORT, MODEL)


def make_folder(folder: Path) -> None:
    """Make the folder for a run's files, and check that it can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryDirectory(dir=folder).cleanup()
    except OSError as error:
        raise InputError(
            tr("cannot be written ({cause}). Change --out.", cause=error.strerror),
            kind="external",
            place=folder,
        ) from None


def write_evaluation(folder: Path, metrics: dict[str, Any], assessments: list[Assessment]) -> None:
    write_json(folder / METRICS, metrics)
    for name in (PREDICTIONS, CURVES, *_OTHER_PREDICTIONS):
        (folder / name).unlink(missing_ok=True)
    for number, assessment in enumerate(assessments):
        name = f"predictions-{assessment.protocol}.csv" if number else PREDICTIONS
        write_csv(folder / name, assessment.predictions)
    if assessments:
        points = {kind: frame.to_dict("list") for kind, frame in assessments[0].curves.items()}
        write_text(folder / CURVES, json.dumps(points, allow_nan=False))


def earlier(path: Path) -> Path:
    """Return the path of what an earlier stage should have written."""
    if not path.exists():
        message = tr("this is missing. Run the earlier stages first.")
        raise InputError(message, kind="missing", place=path)
    return path


def read_json(folder: Path, name: str) -> Any:
    """Return the content of an output, or `None` if this run does not have it."""
    path = folder / name
    return json.loads(path.read_bytes()) if path.is_file() else None


def read_curves(folder: Path) -> Curves:
    return {
        kind: pd.DataFrame(points) for kind, points in (read_json(folder, CURVES) or {}).items()
    }


def read_predictions(path: Path) -> pd.DataFrame:
    names = ("source", "module")
    frame = pd.read_csv(path, dtype=dict.fromkeys(names, "str"), keep_default_na=False)
    return frame.assign(**{name: undefused(frame[name]) for name in names if name in frame})


def present(folder: Path, model: str) -> list[Path]:
    """List a run's files, with its `model` last."""
    return [folder / name for name in (*ALL[:-1], model) if (folder / name).is_file()]


def publish(scratch: Path, folder: Path, names: tuple[str, ...] = (PROMOTION, *ALL)) -> None:
    """Move a finished run into place, the model last, and delete an earlier run's other files."""
    for name in names:
        if (scratch / name).is_file():
            (scratch / name).replace(folder / name)
        else:
            (folder / name).unlink(missing_ok=True)
